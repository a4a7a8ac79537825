package dev.streamfit.transcode.probe;

import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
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
  /** How far a container may store audio from the pictures that it belongs to. */
  private static final long INTERLEAVE_US = Times.US_PER_SECOND;

  private final Source source;
  private final Settings settings;
  private final TimeWindow window;
  private final FrameReader reader;
  private final Deque<Frame> held = new ArrayDeque<>();
  private final Deque<Packet> otherPackets = new ArrayDeque<>();
  private Consumer<Packet> otherTracks = otherPackets::add;
  private CaptionData trailingCaptions = CaptionData.NONE;
  private long firstFrameUs;
  private boolean ended;

  private WindowReader(Source source, Settings settings, FrameReader reader) {
    this.source = source;
    this.settings = settings;
    this.reader = reader;
    window = settings.window();
  }

  /** Opens the settings' window, and decodes its first frame. */
  public static WindowReader open(Source source, Settings settings) {
    boolean live = !settings.latency().readsAhead() && source.access() == Source.Access.ONCE;
    WindowReader opened =
        new WindowReader(
            source,
            settings,
            live ? FrameReader.open(new Demuxer(source, true), 1) : FrameReader.open(source));
    try {
      opened.goToStart();
      return opened;
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  private void goToStart() {
    // Without an index, as in MPEG-TS, a seek lands between key frames and loses pictures.
    if (window.startUs() > video().startUs() + INTERLEAVE_US
        && demuxer().keyFrameBeforeUs(window.startUs()) != Packet.NO_TIME) {
      reader.seek(window.startUs() - (settings.videoOnly() ? 0 : INTERLEAVE_US));
    }
    reader.skipUnreferencedBefore(window.startUs());
    reader.sendOtherTracksTo(this::route);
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
      Frame frame = reader.next();
      if (frame == null) {
        ended = true;
      } else if (window.includes(frame.timeUs())) {
        held.add(frame);
      } else {
        skip(frame);
      }
    }
    return List.copyOf(held);
  }

  private void skip(Frame frame) {
    try (frame) {
      ended = frame.timeUs() >= Math.max(window.endUs(), settings.captionsEndUs());
      if (!ended && frame.timeUs() >= window.endUs()) {
        trailingCaptions = trailingCaptions.then(frame.captions());
      }
    }
    if (ended && !settings.videoOnly()) {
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
    reader.close();
  }
}
