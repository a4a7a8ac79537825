package dev.streamfit.transcode.probe;

import dev.streamfit.codec.Latency;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.media.read.SubtitleOverlay;
import dev.streamfit.picture.CaptionData;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a window of a source. Its first frames can be looked at without being used up, so that a
 * pipe can be probed and then encoded.
 */
public final class WindowReader implements AutoCloseable {
  /**
   * A seek goes this much further back, and reading this much further on, for interleaved audio.
   */
  private static final long INTERLEAVE_US = Times.US_PER_SECOND;

  /**
   * Matroska rounds times to a millisecond, so the frame that starts a window may be stamped after
   * it.
   */
  private static final long ROUNDING_US = 2000;

  private final Source source;
  private final boolean videoOnly;
  private final long captionsEndUs;
  private final TimeWindow window;
  private final FrameReader reader;
  private final Deque<Frame> held = new ArrayDeque<>();
  private final Deque<Packet> otherPackets = new ArrayDeque<>();
  private Consumer<Packet> otherTracks = otherPackets::add;
  private CaptionData trailingCaptions = CaptionData.NONE;
  private long firstFrameUs = Packet.NO_TIME;
  private boolean ended;
  private @Nullable StillFiller filler;
  private @Nullable SubtitleOverlay overlay;
  private long slackUs;

  private WindowReader(
      Source source, FrameReader reader, TimeWindow window, boolean videoOnly, long captionsEndUs) {
    this.source = source;
    this.reader = reader;
    this.window = window;
    this.videoOnly = videoOnly;
    this.captionsEndUs = captionsEndUs;
  }

  /** Opens the settings' window. */
  public static WindowReader open(Source source, Settings settings) {
    if (settings.fillsWindow()) {
      return openFilled(source, settings);
    }
    return open(
        source,
        settings.window(),
        settings.latency(),
        settings.videoOnly(),
        settings.captionsEndUs());
  }

  private static WindowReader openFilled(Source source, Settings settings) {
    TimeWindow window = settings.window();
    FrameReader reader = FrameReader.openAt(source, window.startUs() + ROUNDING_US);
    WindowReader opened = new WindowReader(source, reader, window, true, settings.captionsEndUs());
    try {
      opened.filler = new StillFiller(reader, window);
      opened.slackUs = StillFiller.slackUs(reader.info());
      int burntTrack = settings.burntSubtitles();
      opened.overlay =
          burntTrack < 0
              ? null
              : SubtitleOverlay.open(source, burntTrack, window.startUs(), window.endUs());
      reader.sendOtherTracksTo(Packet::close);
      opened.readFirstFrame();
      return opened;
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  /** Opens a window, and decodes its first frame. */
  public static WindowReader open(
      Source source, TimeWindow window, Latency latency, boolean videoOnly, long captionsEndUs) {
    boolean live = !latency.readsAhead() && source.access() == Source.Access.ONCE;
    FrameReader reader =
        live ? FrameReader.open(new Demuxer(source, true), 1) : FrameReader.open(source);
    WindowReader opened = new WindowReader(source, reader, window, videoOnly, captionsEndUs);
    try {
      opened.goToStart();
      return opened;
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  private void goToStart() {
    String codec = demuxer().video().codec();
    // Without an index, as in MPEG-TS, a seek lands between key frames and loses pictures.
    if (window.startUs() > video().startUs() + INTERLEAVE_US
        && demuxer().keyFrameBeforeUs(window.startUs()) != Packet.NO_TIME) {
      // MPEG-2 drops an open GOP's first B frames after a seek, so it starts a GOP earlier.
      boolean early = !videoOnly || codec.equals("mpeg2video");
      reader.seek(window.startUs() - (early ? INTERLEAVE_US : 0));
    }
    if (!reader.carriesCaptions()) {
      reader.skipUnreferencedBefore(window.startUs());
    }
    reader.sendOtherTracksTo(this::route);
    readFirstFrame();
  }

  private void readFirstFrame() {
    if (peek(1).isEmpty()) {
      throw Failures.badInput(source.name(), "has no picture in the part asked for");
    }
    firstFrameUs = held.element().timeUs();
  }

  public Source source() {
    return source;
  }

  public Demuxer demuxer() {
    return reader.demuxer();
  }

  public VideoInfo video() {
    return reader.info();
  }

  public TimeWindow window() {
    return window;
  }

  public long firstFrameUs() {
    return firstFrameUs;
  }

  /** Whether every frame so far is undamaged, and has the first one's size and format. */
  public boolean isClean() {
    return reader.isUniform() && !demuxer().damage().isFound();
  }

  /** See {@link Settings#withCaptionsUntil}. They are known once the last frame has been read. */
  public CaptionData trailingCaptions() {
    return trailingCaptions;
  }

  private void route(Packet packet) {
    if (packet.timeUs() == Packet.NO_TIME || window.includes(packet.timeUs())) {
      otherTracks.accept(packet);
    } else {
      packet.close();
    }
  }

  /** From now on the other tracks' packets go to a consumer, which closes them. */
  public void sendOtherTracksTo(Consumer<Packet> consumer) {
    otherTracks = consumer;
    while (!otherPackets.isEmpty()) {
      consumer.accept(otherPackets.remove());
    }
  }

  /** At least the next {@code count} frames, if there are so many. The reader keeps them. */
  List<Frame> peek(int count) {
    while (held.size() < count && !ended) {
      Frame frame = filler == null ? reader.next() : filler.next();
      if (frame == null) {
        ended = true;
      } else if (window.includes(frame.timeUs() + slackUs)
          || (filler != null && firstFrameUs == Packet.NO_TIME && held.isEmpty())) {
        held.add(overlay == null ? frame : overlay.apply(frame));
      } else {
        skip(frame);
      }
    }
    return List.copyOf(held);
  }

  private void skip(Frame frame) {
    try (frame) {
      long timeUs = frame.timeUs() + slackUs;
      ended = timeUs >= Math.max(window.endUs(), captionsEndUs);
      if (!ended && timeUs >= window.endUs()) {
        trailingCaptions = trailingCaptions.then(frame.captions());
      }
    }
    if (ended && !videoOnly) {
      readTrailingPackets();
    }
  }

  private void readTrailingPackets() {
    for (Packet packet = demuxer().read(); packet != null; packet = demuxer().read()) {
      if (packet.trackIndex() != demuxer().video().index()) {
        route(packet);
        continue;
      }
      try (Packet video = packet) {
        if (video.timeUs() == Packet.NO_TIME || video.timeUs() > window.endUs() + INTERLEAVE_US) {
          return;
        }
      }
    }
  }

  /** The next frame, which the caller closes; null at the end. */
  public @Nullable Frame next() {
    peek(1);
    return held.poll();
  }

  @Override
  public void close() {
    held.forEach(Frame::close);
    otherPackets.forEach(Packet::close);
    if (filler != null) {
      filler.close();
    }
    if (overlay != null) {
      overlay.close();
    }
    reader.close();
  }
}
