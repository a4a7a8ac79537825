package dev.streamfit.proxy.origin;

import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.MediaTypes;
import dev.streamfit.proxy.http.RangeSelection;
import dev.streamfit.proxy.http.Request;
import io.undertow.util.DateUtils;
import io.undertow.util.HeaderMap;
import io.undertow.util.Headers;
import io.undertow.util.MimeMappings;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Date;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** Serves a folder as a web server would, except hidden files and links that lead out of it. */
final class FolderOrigin {
  private FolderOrigin() {}

  static OriginResponse send(Path folder, String path, String method, HeaderMap request)
      throws IOException {
    HeaderMap headers = new HeaderMap();
    if (!method.equals("GET") && !method.equals("HEAD")) {
      return OriginResponse.empty(
          method.equals("OPTIONS") ? 204 : 405, headers.put(Headers.ALLOW, "GET, HEAD, OPTIONS"));
    }
    Path file = find(folder, path);
    if (file == null || !Files.isRegularFile(file)) {
      throw new HttpFailure(404, "/" + FileNames.text(path) + ": not found");
    }
    if (!Files.isReadable(file)) {
      throw new HttpFailure(403, "/" + FileNames.text(path) + ": permission denied");
    }
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    headers.put(Headers.CONTENT_TYPE, contentType(Request.extensionOf(path)));
    long modifiedNanos = attributes.lastModifiedTime().to(TimeUnit.NANOSECONDS);
    headers.put(Headers.ETAG, "\"%x-%x\"".formatted(modifiedNanos, attributes.size()));
    Date modified = Date.from(attributes.lastModifiedTime().toInstant());
    headers.put(Headers.LAST_MODIFIED, DateUtils.toDateString(modified));
    RangeSelection selection = RangeSelection.of(request, headers, attributes.size());
    if (method.equals("HEAD") || selection.length() == 0) {
      return OriginResponse.empty(selection.status(), headers);
    }
    FileChannel channel = FileChannel.open(file);
    return new OriginResponse(selection.status(), headers, body(channel, selection), channel);
  }

  private static String contentType(String extension) {
    String common = MimeMappings.DEFAULT.getMimeType(extension);
    return switch (extension) {
      case "m3u8" -> MediaTypes.HLS;
      case "mpd" -> MediaTypes.DASH;
      case "ts" -> MediaTypes.TS;
      case "mp4", "m4v", "m4s" -> MediaTypes.MP4;
      case "m4a" -> "audio/mp4";
      case "aac" -> "audio/aac";
      case "mkv" -> "video/x-matroska";
      case "webm" -> "video/webm";
      case "vtt" -> "text/vtt";
      default -> common == null ? "application/octet-stream" : common;
    };
  }

  /** The file or folder at a percent-encoded path; null if it is missing, hidden or outside. */
  static @Nullable Path find(Path folder, String path) {
    if (("/" + Urls.decode(path)).contains("/.")) {
      return null;
    }
    try {
      return realPathInside(folder, FileNames.resolve(folder, path));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** Where any links lead; null if that is nowhere, or out of the folder. */
  static @Nullable Path realPathInside(Path folder, Path file) {
    try {
      Path real = file.toRealPath();
      return real.startsWith(folder) ? real : null;
    } catch (IOException e) {
      return null;
    }
  }

  /** The selected bytes. A file that ends before them fails, and does not pass for complete. */
  private static InputStream body(FileChannel file, RangeSelection selection) throws IOException {
    InputStream rest =
        new ProxyInputStream(Channels.newInputStream(file.position(selection.offset()))) {
          @Override
          protected void afterRead(int count) throws IOException {
            if (count < 0) {
              throw new EOFException("the file shrank");
            }
          }
        };
    return BoundedInputStream.builder().setInputStream(rest).setMaxCount(selection.length()).get();
  }
}
