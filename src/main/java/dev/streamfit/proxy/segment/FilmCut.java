package dev.streamfit.proxy.segment;

import dev.streamfit.adapt.Excerpt;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One segment of a plain file: MPEG-TS with sound for HLS, or MP4 without for DASH. */
public final class FilmCut extends Cut {
  /** Leaves room for decoding times and the clock reference before the first picture. */
  private static final long TS_START_US = 10 * Times.US_PER_SECOND;

  private static final int MAP_PID = 0x1000;
  private static final int VIDEO_PID = 0x100;
  private static final int AUDIO_PID = 0x101;

  /** The index tells a key frame's time this closely, even where the frame rate varies. */
  private static final long KEY_TOLERANCE_US = 250_000;

  private final Source source;
  private final Film film;
  private final int segment;
  private final boolean transportStream;
  private final long shiftUs;
  private @Nullable List<Unit> stored;

  public FilmCut(Source source, Film film, int segment, boolean transportStream) {
    super(source.name());
    this.source = source;
    this.film = film;
    this.segment = segment;
    this.transportStream = transportStream;
    shiftUs = (transportStream ? TS_START_US : 0) - film.outline().startUs();
  }

  /** The last segment takes whatever the container's stated length leaves over. */
  private long windowEndUs() {
    return film.endUs(segment) + (segment == film.segmentCount() - 1 ? KEY_TOLERANCE_US : 0);
  }

  @Override
  List<Unit> frames() {
    if (stored == null) {
      stored =
          read(film.startUs(segment), windowEndUs()).stream()
              .filter(
                  frame ->
                      frame.timeUs >= film.startUs(segment) + shiftUs
                          && frame.timeUs < windowEndUs() + shiftUs)
              .toList();
    }
    return stored;
  }

  private List<Unit> read(long fromUs, long toUs) {
    return new Excerpt(source, fromUs, toUs)
        .video().stream().map(frame -> Unit.of(frame).shifted(shiftUs)).toList();
  }

  @Override
  Footage footage() {
    return new Footage(source, film.startUs(segment), windowEndUs(), true, shiftUs);
  }

  @Override
  double seconds() {
    return film.seconds(segment);
  }

  @Override
  long sourceBytes() {
    return Math.round(
        film.sourceKbps(segment, transportStream, audioKbps(Double.POSITIVE_INFINITY))
            * seconds()
            / 0.008);
  }

  @Override
  int audioKbps(double totalKbps) {
    return transportStream ? film.audioKbps(totalKbps) : 0;
  }

  @Override
  Packer packer(@Nullable Rendition given, int audioKbps) {
    Rendition rendition = Objects.requireNonNull(given);
    long reorderTicks = rendition.reorderTicks(Clock.MPEG);
    if (!transportStream) {
      return Mp4Packer.ofVideoAlone(rendition, segment + 1);
    }
    List<Program.Elementary> streams =
        new ArrayList<>(List.of(new Program.Elementary(Program.H264, VIDEO_PID)));
    List<Pes> sound = new ArrayList<>();
    film.sound(audioKbps)
        .ifPresent(
            track -> {
              streams.add(new Program.Elementary(Program.AAC, AUDIO_PID));
              sound.addAll(
                  TsPacker.sound(
                      AUDIO_PID,
                      track.config(),
                      track.frames(source, film, segment).stream()
                          .map(frame -> frame.shifted(shiftUs))
                          .toList()));
            });
    Program program = new Program(1, MAP_PID, new byte[0], streams);
    return new TsPacker(
        program,
        Counters.forSegment(segment, program),
        sound,
        video -> DecodeTimes.withDelay(video, Clock.MPEG.toUs(reorderTicks)),
        frames -> ClockReference.USUAL);
  }

  /** The segment with the source's own video, from key frame to key frame. */
  public byte[] copy(Rendition rendition) {
    AvcConfig config =
        film.copyableVideo()
            .orElseThrow(
                () -> new StreamfitException(Kind.USAGE, name() + ": its video cannot be copied"));
    long fromUs = film.startUs(segment) - KEY_TOLERANCE_US;
    long toUs =
        segment == film.segmentCount() - 1
            ? Long.MAX_VALUE
            : film.endUs(segment) - KEY_TOLERANCE_US;
    List<Unit> frames =
        read(fromUs, toUs).stream()
            .dropWhile(frame -> !frame.key || frame.timeUs < fromUs + shiftUs)
            .map(config::toAnnexB)
            .toList();
    return packer(rendition, rendition.audioKbps()).pack(frames);
  }
}
