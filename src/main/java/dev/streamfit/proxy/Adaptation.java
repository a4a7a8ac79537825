package dev.streamfit.proxy;

import dev.streamfit.adapt.Choice;
import dev.streamfit.io.Json;
import dev.streamfit.manifest.Obstacle;
import dev.streamfit.picture.Size;
import dev.streamfit.proxy.segment.Rendition;
import io.undertow.util.HeaderMap;
import io.undertow.util.HttpString;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;

/** The values of the {@code Streamfit-Adaptation} header, a structured dictionary (RFC 9651). */
final class Adaptation {
  static final HttpString HEADER = new HttpString("Streamfit-Adaptation");

  private static final int MAX_DETAIL_CHARS = 300;

  private Adaptation() {}

  static String of(Choice choice, int kbps) {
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
  static String of(Rendition rendition) {
    String mode = rendition.treatment() == Rendition.Treatment.COPY ? "copy" : "rendition";
    return "mode=" + mode + ", " + picture(rendition.size(), rendition.frameRate().value());
  }

  static String ladder(int added) {
    return "mode=ladder, added=" + added;
  }

  static String sound(int audioKbps) {
    return audioKbps == 0 ? "mode=copy" : "mode=sound, kbps=" + audioKbps;
  }

  static String passed(Obstacle obstacle, String detail) {
    return "mode=passthrough, reason=" + obstacle.token() + ", detail=" + quoted(detail);
  }

  /** Whether an answer's headers tell of anything but the origin's own body. */
  static boolean isTransformed(HeaderMap answer) {
    return answer.contains(HEADER) && !answer.getFirst(HEADER).startsWith("mode=passthrough");
  }

  /** Whether a value tells of a stand-in, which another try may not need. */
  static boolean mayImprove(String value) {
    return Stream.of(Obstacle.BUSY, Obstacle.FAILED)
        .anyMatch(obstacle -> value.startsWith("mode=passthrough, reason=" + obstacle.token()));
  }

  /** What is added to a value for the tracks and labels that an answer lacks. */
  static String leftOut(List<String> things) {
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
