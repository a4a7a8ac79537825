package dev.streamfit.proxy.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.streamfit.manifest.Urls;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Files' names, which are bytes in any encoding. Java's strings lose those that are not in the
 * locale's, so names travel percent-encoded, as a {@link Path}'s URI has them.
 */
public final class FileNames {
  /** Latin-1 as Windows wrote it. */
  private static final Charset WESTERN = Charset.forName("windows-1252");

  private FileNames() {}

  /**
   * A percent-encoded path as text. Each name in it is read as UTF-8 if it can be, or as Latin-1.
   */
  public static String text(String path) {
    return Stream.of(path.split("/", -1)).map(FileNames::nameText).collect(Collectors.joining("/"));
  }

  /** A name with its accents joined (NFC), so that it equals the same name as macOS stores it. */
  public static String composed(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }

  private static String nameText(String name) {
    byte[] bytes = bytes(name);
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, WESTERN);
    }
  }

  private static byte[] bytes(String name) {
    return URLDecoder.decode(Urls.escape(name).replace("+", "%2B"), ISO_8859_1)
        .getBytes(ISO_8859_1);
  }

  private static String encoded(byte[] name) {
    return URLEncoder.encode(new String(name, ISO_8859_1), ISO_8859_1).replace("+", "%20");
  }

  /** A file's own name, percent-encoded. */
  static String of(Path file) {
    String uri = file.toUri().getRawPath().replaceFirst("/$", "");
    return encoded(bytes(uri.substring(uri.lastIndexOf('/') + 1)));
  }

  /**
   * What a percent-encoded path names under a folder. A name that is not there as it is written is
   * also looked for in Latin-1, and with its accents joined or apart, since no viewer can type
   * those.
   */
  static Path resolve(Path folder, String path) {
    if (!path.contains("%")) {
      return folder.resolve(path);
    }
    Path found = folder;
    for (String name : path.split("/|%2[Ff]", -1)) {
      Path parent = found;
      Path exact = child(parent, bytes(name));
      found =
          Files.exists(exact)
              ? exact
              : spellings(nameText(name))
                  .map(other -> child(parent, other))
                  .filter(Files::exists)
                  .findFirst()
                  .orElse(exact);
      if (!Files.exists(found)) {
        break;
      }
    }
    return found;
  }

  private static Stream<byte[]> spellings(String name) {
    String joined = composed(name);
    Stream<byte[]> unicode =
        Stream.of(joined, Normalizer.normalize(name, Normalizer.Form.NFD))
            .map(each -> each.getBytes(UTF_8));
    return WESTERN.newEncoder().canEncode(joined)
        ? Stream.concat(unicode, Stream.of(joined.getBytes(WESTERN)))
        : unicode;
  }

  private static Path child(Path folder, byte[] name) {
    return Path.of(
        URI.create(folder.toUri().toString().replaceFirst("(?<!/)$", "/") + encoded(name)));
  }
}
