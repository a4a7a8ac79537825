package dev.streamfit.simulate;

import dev.streamfit.io.Failures;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.TextFiles;
import dev.streamfit.manifest.ByteRange;
import dev.streamfit.manifest.MediaResource;
import dev.streamfit.manifest.Urls;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Reads a manifest and what it refers to: files for a file, and its own server for a URL. */
final class ManifestFetcher {

  private static final int CONNECT_TIMEOUT_MS = 10_000;

  /** A proxy that measures a file's quality is silent for as long as that takes. */
  private static final int READ_TIMEOUT_MS = 600_000;

  private static final int MAX_REDIRECTS = 5;
  private static final String FILE_SCHEME = "file://";

  private final String manifestAsTyped;
  private final List<Path> filesRead = new ArrayList<>();
  private String manifestUrl;

  ManifestFetcher(String manifest) {
    manifestAsTyped = manifest;
    try {
      manifestUrl =
          manifest.matches("(?is)https?://.+")
              ? Urls.resolve(manifest, "")
              : FILE_SCHEME + Path.of(manifest).toAbsolutePath().toUri().getRawPath();
    } catch (InvalidPathException e) {
      throw Failures.usage(manifest + ": is neither a file name nor an http or https URL");
    }
  }

  /** Where the manifest is; once it has been read, after redirects. */
  String url() {
    return manifestUrl;
  }

  List<Path> filesRead() {
    return filesRead;
  }

  /** A URL's name in messages. The query and the user may hold secrets, so they are left out. */
  String displayName(String location) {
    if (location.startsWith(FILE_SCHEME)) {
      return location.equals(manifestUrl) ? manifestAsTyped : path(location);
    }
    return Urls.withoutQuery(location).replaceFirst("//[^/]*@", "//");
  }

  private static String path(String fileUrl) {
    return Urls.decode(Urls.withoutQuery(fileUrl.substring(FILE_SCHEME.length())));
  }

  String text(String location) {
    return TextFiles.decode(bytes(MediaResource.clear(location, null)));
  }

  /** A segment's size, where that can be had without fetching it; otherwise 0. */
  long sizeBytes(MediaResource resource) {
    if (resource.range() != null) {
      return resource.range().length();
    }
    return resource.url().startsWith(FILE_SCHEME) && manifestUrl.startsWith(FILE_SCHEME)
        ? new File(path(resource.url())).length()
        : 0;
  }

  byte[] bytes(MediaResource resource) {
    String name = displayName(resource.url());
    if (!server(resource.url()).equals(server(manifestUrl))) {
      throw Failures.unsupported(
          name, "is not in the same place as the manifest, so it is not fetched");
    }
    ByteRange range = resource.range();
    try (InputStream in =
        resource.url().startsWith(FILE_SCHEME) ? openFile(resource) : openUrl(resource)) {
      long length = range == null ? Long.MAX_VALUE : range.length();
      byte[] bytes = in.readNBytes((int) Math.min(TextFiles.MAX_BYTES + 1, length));
      if (bytes.length > TextFiles.MAX_BYTES) {
        throw Failures.unsupported(name, "is over the limit of 64 MB");
      }
      return bytes;
    } catch (IOException e) {
      throw StreamfitException.reading(name, e);
    } catch (IllegalArgumentException e) {
      throw Failures.badInput(name, "is not a valid address", e);
    }
  }

  private static String server(String absolute) {
    return absolute.replaceFirst("(?s)(://[^/?]*).*", "$1").toLowerCase(Locale.ROOT);
  }

  private InputStream openFile(MediaResource resource) throws IOException {
    Path file = Path.of(path(resource.url()));
    filesRead.add(file);
    if (resource.range() == null) {
      return Files.newInputStream(file);
    }
    return Channels.newInputStream(FileChannel.open(file).position(resource.range().offset()));
  }

  /** Only the manifest itself, which the user named, may be redirected. */
  private InputStream openUrl(MediaResource resource) throws IOException {
    String location = resource.url();
    ByteRange range = resource.range();
    for (int redirects = 0; ; redirects++) {
      HttpURLConnection connection =
          (HttpURLConnection) URI.create(location).toURL().openConnection();
      connection.setInstanceFollowRedirects(false);
      connection.setConnectTimeout(CONNECT_TIMEOUT_MS);
      connection.setReadTimeout(READ_TIMEOUT_MS);
      if (range != null) {
        connection.setRequestProperty("Range", "bytes=" + range);
      }
      int status = connection.getResponseCode();
      if (status == 200 || status == 206) {
        InputStream body = connection.getInputStream();
        body.skipNBytes(range != null && status == 200 ? range.offset() : 0);
        return body;
      }
      String next =
          Urls.resolve(location, Objects.toString(connection.getHeaderField("Location"), ""));
      connection.disconnect();
      if (status / 100 != 3
          || !location.equals(manifestUrl)
          || redirects == MAX_REDIRECTS
          || !next.matches("(?is)https?://.+")) {
        throw new IOException("the server answered " + status);
      }
      manifestUrl = next;
      location = next;
    }
  }
}
