package dev.streamfit.packaging;

import dev.streamfit.codec.Unit;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A segment that an origin made. */
public abstract class OriginSegment extends SourceSegment {
  private final long sourceBytes;
  private final PlaylistPosition position;
  private @Nullable Span span;

  /** The frames to decode, of which those from {@code fromUs} up to {@code toUs} are shown. */
  private record Span(List<Unit> decoded, long fromUs, long toUs) {}

  OriginSegment(String name, long sourceBytes, PlaylistPosition place) {
    super(name);
    this.sourceBytes = sourceBytes;
    this.position = place;
  }

  /** Its own frames, in decoding order. */
  abstract List<Unit> stored();

  /** The frames of the segments before it. */
  abstract List<Unit> storedBefore();

  abstract boolean isKey(Unit frame);

  abstract boolean isH264();

  /** What its init segment says, if it has one for H.264. */
  Optional<AvcConfig> avcConfig() {
    return Optional.empty();
  }

  /**
   * Whether its H.264, with this outline, is shown as ours would be, so that both can stand in one
   * rendition.
   */
  boolean displaysLikeTranscoded(SourceInfo outline) {
    return outline.isUpright();
  }

  /** What precedes {@link #videoAlone}. */
  abstract byte[] videoInit();

  /** Some frames and nothing else, in a container, with all times moved. */
  abstract byte[] videoAlone(List<Unit> frames, long byUs);

  PlaylistPosition position() {
    return position;
  }

  /**
   * Whether it can be decoded without the segment before, which an open group of pictures cannot.
   */
  public boolean isIndependent() {
    return isKey(stored().get(0)) && stored().get(0).timeUs == Unit.sortedTimesUs(stored())[0];
  }

  public boolean hasKeyFrame() {
    return stored().stream().anyMatch(this::isKey);
  }

  /** Equal for segments whose pictures have the same container, parameters and frame rate. */
  public byte[] format() {
    ByteWriter format = new ByteWriter().put(videoInit());
    if (isH264() && !isFragmented()) {
      stored().stream()
          .flatMap(frame -> NalUnits.fromAnnexB(frame.data).stream())
          .filter(nal -> NalUnits.type(nal) == NalUnits.SPS)
          .findFirst()
          .ifPresent(format::put);
    }
    return format.put(new byte[] {(byte) Math.round(1 / Times.seconds(frameUs()))}).toArray();
  }

  /** Whether it needs an init segment. */
  public boolean isFragmented() {
    return videoInit().length > 0;
  }

  @Override
  long sourceBytes() {
    return sourceBytes;
  }

  private Span span() {
    if (span == null) {
      span =
          position.chained() ? chainedSpan() : new Span(stored(), Long.MIN_VALUE, Long.MAX_VALUE);
    }
    return span;
  }

  /**
   * Reordered frames may straddle a join. Every frame shown before a segment's last decoding time
   * is in that segment or an earlier one, so neighbours can agree on that time as their boundary.
   */
  private Span chainedSpan() {
    List<Unit> all = new ArrayList<>(storedBefore());
    int before = all.size();
    long fromUs = before == 0 ? Long.MIN_VALUE : all.get(before - 1).decodeUs;
    all.addAll(stored());
    int first =
        IntStream.range(0, before)
            .filter(at -> all.get(at).timeUs <= fromUs && isKey(all.get(at)))
            .max()
            .orElse(0);
    List<Unit> decoded = all.stream().skip(first).dropWhile(frame -> !isKey(frame)).toList();
    long toUs = position.last() ? Long.MAX_VALUE : all.get(all.size() - 1).decodeUs;
    if (decoded.isEmpty() || decoded.get(0).timeUs >= toUs) {
      throw new StreamfitException(Kind.UNSUPPORTED, name() + ": has no key frame within reach");
    }
    return new Span(decoded, Math.max(fromUs, decoded.get(0).timeUs), toUs);
  }

  @Override
  List<Unit> frames() {
    Span shown = span();
    List<Unit> frames =
        shown.decoded().stream()
            .filter(frame -> frame.timeUs >= shown.fromUs() && frame.timeUs < shown.toUs())
            .toList();
    return frames.isEmpty() ? stored() : frames;
  }

  long startUs() {
    return Unit.sortedTimesUs(frames())[0];
  }

  /** The usual time from one frame to the next. */
  long frameUs() {
    long[] timesUs = Unit.sortedTimesUs(stored());
    long[] gapsUs =
        IntStream.range(1, timesUs.length)
            .mapToLong(at -> timesUs[at] - timesUs[at - 1])
            .filter(gap -> gap > 0)
            .sorted()
            .toArray();
    return gapsUs.length == 0
        ? Math.max(Times.US_PER_SECOND / 30, position.declaredUs())
        : gapsUs[gapsUs.length / 2];
  }

  private long endUs() {
    long[] timesUs = Unit.sortedTimesUs(frames());
    return timesUs[timesUs.length - 1] + frameUs();
  }

  /** Whether it is too long to be a segment. */
  public boolean isTooLong() {
    return Times.seconds(endUs() - startUs()) > SegmentLimits.SEGMENT_SECONDS;
  }

  private void refuseTooLong() {
    if (isTooLong()) {
      throw new StreamfitException(
          Kind.UNSUPPORTED,
          name() + ": is over the limit of " + SegmentLimits.SEGMENT_SECONDS + " s for a segment");
    }
  }

  @Override
  double seconds() {
    long measuredUs = endUs() - startUs();
    return Times.seconds(
        position.declaredUs() > measuredUs / 2 && position.declaredUs() < 2 * measuredUs
            ? position.declaredUs()
            : measuredUs);
  }

  @Override
  EngineInput engineInput() {
    refuseTooLong();
    long shiftUs = EngineInput.shiftFor(startUs());
    byte[] bytes =
        new ByteWriter().put(videoInit()).put(videoAlone(span().decoded(), -shiftUs)).toArray();
    // Half a frame of slack at both ends keeps a rounded time on its own side of the boundary.
    long slackUs = position.chained() ? frameUs() / 2 : 0;
    return new EngineInput(
        Source.of(name(), bytes),
        startUs() - shiftUs - slackUs,
        endUs() - shiftUs - slackUs,
        position.chained(),
        shiftUs);
  }

  /** Samples with one preamble, end to end, each from its first key frame on. */
  static EngineInput joined(List<OriginSegment> cuts) {
    ByteWriter joined = new ByteWriter().put(cuts.get(0).videoInit());
    long atUs = EngineInput.SAFE_START_US;
    for (OriginSegment cut : cuts) {
      cut.refuseTooLong();
      List<Unit> frames = cut.stored().stream().dropWhile(frame -> !cut.isKey(frame)).toList();
      long keyUs = frames.get(0).timeUs;
      joined.put(
          cut.videoAlone(
              frames.stream().filter(frame -> frame.timeUs >= keyUs).toList(), atUs - keyUs));
      atUs += cut.endUs() - keyUs;
    }
    return new EngineInput(
        Source.of(cuts.get(0).name(), joined.toArray()), EngineInput.SAFE_START_US, atUs, false, 0);
  }
}
