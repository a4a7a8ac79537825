package dev.streamfit.proxy.http;

import dev.streamfit.io.Json;
import dev.streamfit.manifest.PassThroughReason;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.picture.Size;
import dev.streamfit.transcode.plan.Choice;
import io.undertow.util.HeaderMap;
import io.undertow.util.HttpString;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;

/** The values of the {@code Streamfit-Adaptation} header, a structured dictionary (RFC 9651). */
public final class AdaptationHeader {
  public static final HttpString HEADER = new HttpString("Streamfit-Adaptation");

  private static final int MAX_DETAIL_CHARS = 300;

  private AdaptationHeader() {}

  public static String of(Choice choice, int kbps) {
    return "mode="
        + choice.mode()
        + ", "
        + picture(choice.size(), choice.fps())
        + ", quality="
        + decimal(choice.quality(), 1)
        + ", kbps="
        + kbps;
  }

  /** For a playlist or an init segment, whose segments each say more. */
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

  static String passThrough(PassThroughReason obstacle, String detail) {
    return "mode=passthrough, reason=" + obstacle.token() + ", detail=" + quoted(detail);
  }

  /** Whether an answer's headers tell of anything but the origin's own body. */
  public static boolean isTransformed(HeaderMap answer) {
    return answer.contains(HEADER) && !answer.getFirst(HEADER).startsWith("mode=passthrough");
  }

  /** Whether a value tells of a stand-in, which another try may not need. */
  public static boolean isTemporary(String value) {
    return Stream.of(PassThroughReason.BUSY, PassThroughReason.FAILED)
        .anyMatch(obstacle -> value.startsWith("mode=passthrough, reason=" + obstacle.token()));
  }

  /** What is added to a value for the tracks and labels that an answer lacks. */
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
    return "width=" + size.width() + ", height=" + size.height() + ", fps=" + decimal(fps, 3);
  }

  private static String decimal(double value, int decimals) {
    return BigDecimal.valueOf(Json.round(value, decimals)).stripTrailingZeros().toPlainString();
  }
}
