package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A segment that an origin made. */
public abstract class OriginSegment extends SourceSegment {
  /** Anything longer is a file, and would hold a worker and its memory for too long. */
  static final long MAX_SECONDS = 120;

  private final long sourceBytes;
  private final PlaylistPosition position;
  private @Nullable DecodeRange decodeRange;

  /** The frames to decode, of which those from {@code fromUs} up to {@code toUs} are shown. */
  private record DecodeRange(List<CodedFrame> decoded, long fromUs, long toUs) {}

  OriginSegment(String name, long sourceBytes, PlaylistPosition position) {
    super(name);
    this.sourceBytes = sourceBytes;
    this.position = position;
  }

  /** Its own frames, in decoding order. */
  abstract List<CodedFrame> stored();

  /** The frames of the segments before it. */
  abstract List<CodedFrame> storedBefore();

  boolean isKey(CodedFrame frame) {
    return frame.key();
  }

  public boolean isH264() {
    return avcConfig().isPresent();
  }

  /** What its init segment says, if it has one for H.264. */
  public Optional<AvcConfig> avcConfig() {
    return Optional.empty();
  }

  /**
   * Whether its H.264, with this info, is shown as ours would be, so that both can stand in one
   * rendition.
   */
  public boolean displaysLikeTranscoded(SourceInfo info) {
    return info.video().upright();
  }

  /** The init segment for {@link #videoAlone}; empty for MPEG-TS. */
  abstract byte[] videoInit();

  /** Some frames and nothing else, in a container, with all times moved. */
  abstract byte[] videoAlone(List<CodedFrame> frames, long byUs);

  PlaylistPosition position() {
    return position;
  }

  /**
   * Whether it can be decoded without the segment before, which an open group of pictures cannot.
   */
  public boolean isIndependent() {
    return isKey(stored().get(0))
        && stored().get(0).timeUs() == CodedFrame.sortedTimesUs(stored())[0];
  }

  public boolean hasKeyFrame() {
    return stored().stream().anyMatch(this::isKey);
  }

  /** Equal for segments whose pictures have the same container, parameters and frame rate. */
  public byte[] format() {
    ByteWriter format = new ByteWriter().put(videoInit());
    if (isH264() && !isFragmented()) {
      stored().stream()
          .flatMap(
              frame -> NalUnits.first(NalUnits.fromAnnexB(frame.data()), NalUnits.SPS).stream())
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
  public long sourceBytes() {
    return sourceBytes;
  }

  private DecodeRange decodeRange() {
    if (decodeRange == null) {
      decodeRange =
          position.dependent()
              ? dependentRange()
              : new DecodeRange(stored(), Long.MIN_VALUE, Long.MAX_VALUE);
    }
    return decodeRange;
  }

  /**
   * Reordered frames may straddle a join. Every frame shown before a segment's last decoding time
   * is in that segment or an earlier one, so neighbours can agree on that time as their boundary.
   */
  private DecodeRange dependentRange() {
    List<CodedFrame> all = new ArrayList<>(storedBefore());
    int before = all.size();
    long fromUs = before == 0 ? Long.MIN_VALUE : all.get(before - 1).decodeUs();
    all.addAll(stored());
    int first =
        IntStream.range(0, before)
            .filter(at -> all.get(at).timeUs() <= fromUs && isKey(all.get(at)))
            .max()
            .orElse(0);
    List<CodedFrame> decoded = all.stream().skip(first).dropWhile(frame -> !isKey(frame)).toList();
    long toUs = position.last() ? Long.MAX_VALUE : all.get(all.size() - 1).decodeUs();
    if (decoded.isEmpty() || decoded.get(0).timeUs() >= toUs) {
      throw Failures.unsupported(name(), "has no key frame within reach");
    }
    return new DecodeRange(decoded, Math.max(fromUs, decoded.get(0).timeUs()), toUs);
  }

  @Override
  public long[] frameTimesUs() {
    return CodedFrame.sortedTimesUs(frames());
  }

  @Override
  public long videoEndUs() {
    return frames().stream()
        .mapToLong(frame -> frame.timeUs() + frame.durationUs())
        .max()
        .orElseThrow();
  }

  /** The frames that it shows, in decoding order, as they are stored. */
  public List<CodedFrame> frames() {
    DecodeRange shown = decodeRange();
    List<CodedFrame> frames =
        shown.decoded().stream()
            .filter(frame -> frame.timeUs() >= shown.fromUs() && frame.timeUs() < shown.toUs())
            .toList();
    return frames.isEmpty() ? stored() : frames;
  }

  long startUs() {
    return CodedFrame.sortedTimesUs(frames())[0];
  }

  /** The median time between frames. A single frame lasts as declared, and at least 1/30 s. */
  long frameUs() {
    long[] timesUs = CodedFrame.sortedTimesUs(stored());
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
    long[] timesUs = CodedFrame.sortedTimesUs(frames());
    return timesUs[timesUs.length - 1] + frameUs();
  }

  /** Whether it is too long to be a segment. */
  public boolean isTooLong() {
    return Times.seconds(endUs() - startUs()) > MAX_SECONDS;
  }

  private void refuseTooLong() {
    if (isTooLong()) {
      throw PictureLimits.exceeded(name(), "is", MAX_SECONDS + " s for a segment");
    }
  }

  @Override
  public double seconds() {
    long measuredUs = endUs() - startUs();
    return Times.seconds(
        position.declaredUs() > measuredUs / 2 && position.declaredUs() < 2 * measuredUs
            ? position.declaredUs()
            : measuredUs);
  }

  @Override
  public EngineInput engineInput() {
    refuseTooLong();
    long shiftUs = EngineInput.shiftFor(startUs());
    byte[] bytes =
        new ByteWriter()
            .put(videoInit())
            .put(videoAlone(decodeRange().decoded(), -shiftUs))
            .toArray();
    // Half a frame of slack at both ends keeps a rounded time on its own side of the boundary.
    long slackUs = position.dependent() ? frameUs() / 2 : 0;
    return new EngineInput(
        Source.of(name(), bytes),
        startUs() - shiftUs - slackUs,
        endUs() - shiftUs - slackUs,
        position.dependent(),
        shiftUs);
  }

  /** Some segments as one video, and the times at which they start in it. */
  public record Joined(EngineInput input, List<Long> keysUs) {}

  /**
   * Those that share the first one's init segment, end to end, each from its first key frame on.
   */
  public static Joined joined(List<OriginSegment> segments) {
    List<Long> keysUs = new ArrayList<>();
    byte[] init = segments.get(0).videoInit();
    ByteWriter joined = new ByteWriter().put(init);
    long atUs = EngineInput.SAFE_START_US;
    for (OriginSegment segment : segments) {
      if (!Arrays.equals(segment.videoInit(), init)) {
        continue;
      }
      segment.refuseTooLong();
      List<CodedFrame> frames =
          segment.stored().stream().dropWhile(frame -> !segment.isKey(frame)).toList();
      long keyUs = frames.get(0).timeUs();
      joined.put(
          segment.videoAlone(
              frames.stream().filter(frame -> frame.timeUs() >= keyUs).toList(), atUs - keyUs));
      keysUs.add(atUs);
      atUs += segment.endUs() - keyUs;
    }
    return new Joined(
        new EngineInput(
            Source.of(segments.get(0).name(), joined.toArray()),
            EngineInput.SAFE_START_US,
            atUs,
            false,
            0),
        keysUs);
  }

  /**
   * What is left for new video if the whole segment, with its audio copied, takes so many bytes.
   */
  public double videoKbpsWithin(long totalBytes) {
    // The room does not depend on the size or frame rate.
    Rendition any =
        new Rendition(Rendition.Treatment.ENCODE, new Size(2, 2), 1, Ratio.ONE, Ratio.ONE, 0, 0);
    return packer(any, 0).roomBytes(totalBytes, frames().size()) * KILOBITS_PER_BYTE / seconds();
  }
}
