package dev.streamfit.proxy.http;

import dev.streamfit.io.Json;
import dev.streamfit.io.Phrases;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.plan.Choice;
import io.undertow.util.HeaderMap;
import io.undertow.util.HttpString;
import java.util.List;
import java.util.stream.Stream;

/** The values of the {@code Streamfit-Adaptation} header, a structured dictionary (RFC 9651). */
public final class AdaptationHeader {
  public static final HttpString HEADER = new HttpString("Streamfit-Adaptation");

  private static final int MAX_DETAIL_CHARS = 300;

  private AdaptationHeader() {}

  public static String of(Choice choice, int kbps) {
    String picture = picture(choice.size(), choice.fps());
    String quality = Phrases.number(Json.round(choice.quality(), 1));
    return "mode=" + choice.mode() + ", " + picture + ", quality=" + quality + ", kbps=" + kbps;
  }

  /** For a playlist or an init segment, which has no mode or quality of its own. */
  public static String of(Rendition rendition) {
    String mode = rendition.treatment() == Rendition.Treatment.COPY ? "copy" : "rendition";
    return "mode=" + mode + ", " + picture(rendition.size(), rendition.frameRate().value());
  }

  public static String ladder(int added) {
    return "mode=ladder, added=" + added;
  }

  public static String audio(int audioKbps) {
    return audioKbps == 0 ? "mode=copy" : "mode=sound, kbps=" + audioKbps;
  }

  public static String passThrough(PassThroughReason reason) {
    return passThrough(reason, reason.explanation());
  }

  static String passThrough(PassThroughReason reason, String detail) {
    return "mode=passthrough, reason=" + reason.token() + ", detail=" + quoted(detail);
  }

  /** Whether a response has any other body than the origin's. */
  static boolean isTransformed(HeaderMap response) {
    return response.contains(HEADER) && !response.getFirst(HEADER).startsWith("mode=passthrough");
  }

  /** Whether a value gives a reason for passing through that a retry may not meet. */
  public static boolean isTemporary(String value) {
    return Stream.of(PassThroughReason.BUSY, PassThroughReason.FAILED)
        .anyMatch(reason -> value.startsWith("mode=passthrough, reason=" + reason.token()));
  }

  /** The member that names the tracks and labels that were dropped; empty if there are none. */
  public static String leftOut(List<String> things) {
    return things.isEmpty() ? "" : ", left-out=" + quoted(String.join("; ", things));
  }

  private static String quoted(String text) {
    String plain =
        text.substring(0, Math.min(text.length(), MAX_DETAIL_CHARS))
            .replaceAll("[^ -~]", "?")
            .replaceAll("[\"\\\\]", "\\\\$0");
    return "\"" + plain + "\"";
  }

  private static String picture(Size size, double fps) {
    String rate = Phrases.number(Json.round(fps, 3));
    return "width=" + size.width() + ", height=" + size.height() + ", fps=" + rate;
  }
}
