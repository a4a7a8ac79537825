package dev.streamfit.packaging;

import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.VideoCodec;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.settings.OutputCodec;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All that segments must agree on to join. It travels in their URLs, so that any node can make any.
 *
 * @param divisor one frame in so many is kept
 * @param frameRate after that
 * @param audioKbps what the audio is encoded at; 0 if it is copied
 * @param reservedKbps the part of the rate that goes to audio which is fetched apart
 */
public record Rendition(
    Treatment treatment,
    Size size,
    int divisor,
    Ratio frameRate,
    Ratio pixelAspect,
    int audioKbps,
    int reservedKbps) {
  public static final int MAX_PREDECESSORS = 2;

  private static final int VERSION = 1;
  public static final int MAX_DIVISOR = 60;
  private static final int MIN_AUDIO_KBPS = 8;
  private static final int MAX_AUDIO_KBPS = 512;
  private static final Pattern SYNTAX =
      Pattern.compile(
          VERSION + "_([a-z]+)_(\\d+)x(\\d+)_(\\d+)_(\\d+)-(\\d+)_(\\d+)-(\\d+)_(\\d+)_(\\d+)");

  /** What happens to the video. */
  public enum Treatment {
    ENCODE("encode"),
    /** Encoded, for segments that do not start with a key frame, and so need those before them. */
    ENCODE_DEPENDENT("chain"),
    /** Segments that fit are the origin's own; the others are encoded to match them. */
    COPY_IF_FITS("trim"),
    COPY("copy");

    /** As URLs spell it. */
    public final String token;

    Treatment(String token) {
      this.token = token;
    }

    /** The one whose token passes a test, or an {@link IllegalArgumentException}. */
    public static Treatment find(Predicate<String> isToken) {
      return Stream.of(values())
          .filter(each -> isToken.test(each.token))
          .findFirst()
          .orElseThrow(() -> new IllegalArgumentException("no such rendition"));
    }
  }

  public Rendition {
    boolean valid =
        size.pixels() <= PictureLimits.PROXY.maxSize().pixels()
            && divisor >= 1
            && divisor <= MAX_DIVISOR;
    if (!valid || audioKbps > MAX_AUDIO_KBPS || (audioKbps != 0 && audioKbps < MIN_AUDIO_KBPS)) {
      throw new IllegalArgumentException("no such rendition");
    }
  }

  /** A video at a size, with one frame in {@code divisor} and its audio as it is. */
  public static Rendition of(Treatment treatment, VideoInfo video, Size size, int divisor) {
    Ratio fps = new Ratio(video.frameRate().numerator(), video.frameRate().denominator() * divisor);
    return new Rendition(treatment, size, divisor, fps, video.pixelAspectAt(size), 0, 0);
  }

  public Rendition withVideo(Treatment newTreatment, Size newSize) {
    return new Rendition(
        newTreatment, newSize, divisor, frameRate, pixelAspect, audioKbps, reservedKbps);
  }

  public Rendition withAudio(int encodedKbps, int apartKbps) {
    return new Rendition(treatment, size, divisor, frameRate, pixelAspect, encodedKbps, apartKbps);
  }

  /** Reads what {@link #toString} wrote, or fails with {@link IllegalArgumentException}. */
  public static Rendition parse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException("not a rendition of this version");
    }
    int[] numbers =
        IntStream.rangeClosed(2, parts.groupCount())
            .map(group -> Integer.parseInt(parts.group(group)))
            .toArray();
    return new Rendition(
        Treatment.find(parts.group(1)::equals),
        new Size(numbers[0], numbers[1]),
        numbers[2],
        new Ratio(numbers[3], numbers[4]),
        new Ratio(numbers[5], numbers[6]),
        numbers[7],
        numbers[8]);
  }

  /** Every rendition of this version is H.264. */
  public VideoCodec codec() {
    return OutputCodec.H264.implementation();
  }

  /**
   * How many segments before it a segment needs: for its first pictures, or for its audio's join.
   */
  public int predecessors() {
    return treatment == Treatment.ENCODE_DEPENDENT ? MAX_PREDECESSORS : Math.min(1, audioKbps);
  }

  /** How far MP4 decodes ahead of showing. It is in the init segment, so it is fixed in time. */
  public long reorderTicks(Timescale timescale) {
    return (long)
        Math.ceil(DecodeTimes.REORDER_FRAMES * timescale.ticksPerSecond() / frameRate.value());
  }

  @Override
  public String toString() {
    return Stream.of(
            VERSION,
            treatment.token,
            size,
            divisor,
            frameRate,
            pixelAspect,
            audioKbps,
            reservedKbps)
        .map(part -> part.toString().replace('/', '-'))
        .collect(Collectors.joining("_"));
  }
}
