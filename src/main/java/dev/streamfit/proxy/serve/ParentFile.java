package dev.streamfit.proxy.serve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.VideoNames;
import dev.streamfit.manifest.Urls;
import dev.streamfit.proxy.http.CannotAdapt;
import dev.streamfit.proxy.http.HttpFailure;
import dev.streamfit.proxy.http.Request;
import dev.streamfit.proxy.origin.OriginFiles.OriginFile;
import dev.streamfit.proxy.request.RequestContext;

/** Tells whether a path lies inside a media file, as {@code /a.ts/master.m3u8} does. */
final class ParentFile {
  /** A chosen value: every binary container has a control byte well before this. */
  private static final int SNIFFED_BYTES = 1024;

  private ParentFile() {}

  static boolean exists(RequestContext context) {
    try {
      return check(context);
    } catch (HttpFailure | StreamfitException | CannotAdapt none) {
      return false;
    }
  }

  /** As {@link #exists}, but fails as the file does when it is opened. */
  static boolean check(RequestContext context) {
    Request request = context.request();
    String path = request.parentPath();
    boolean inFolder = context.node().origins.mountOf(path).folder() != null;
    if (!inFolder && Request.extensionOf(path).isEmpty()) {
      // A server is spared the question, since nearly all such names are folders.
      return false;
    }
    RequestContext guarded = context.with(context.viewer().guardedAgainstEndless());
    OriginFile file = guarded.openFile(Urls.withParameters(path, request.originQuery()));
    return inFolder || mayBeMedia(file.head().bytes());
  }

  static boolean isNamedAsVideo(Request request) {
    return VideoNames.isVideoExtension(Request.extensionOf(request.parentPath()));
  }

  /** False for text, such as a folder's index, an error page or a packager's own XML. */
  static boolean mayBeMedia(byte[] start) {
    String text = new String(start, 0, Math.min(start.length, SNIFFED_BYTES), ISO_8859_1);
    boolean utf16 = text.startsWith("\u00ff\u00fe") || text.startsWith("\u00fe\u00ff");
    return text.startsWith("YUV4MPEG2") || (!utf16 && text.chars().anyMatch(code -> code < '\t'));
  }
}
