package dev.streamfit.transcode.probe;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Frame;
import dev.streamfit.media.Packet;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.FrameReader;
import dev.streamfit.picture.Times;
import dev.streamfit.transcode.settings.Delivery;
import dev.streamfit.transcode.settings.Settings;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The frames of a source's delivered part, of which the first few can be looked at in advance. */
public final class WindowReader implements AutoCloseable {
  /** How far a container may store sound away from the pictures that it belongs to. */
  private static final long INTERLEAVE_US = Times.US_PER_SECOND;

  private final FrameReader reader;
  private final Delivery delivery;
  private final Deque<Frame> held = new ArrayDeque<>();
  private final Deque<Packet> otherPackets = new ArrayDeque<>();
  private Consumer<Packet> otherTracks = otherPackets::add;
  private boolean ended;

  public WindowReader(Source source, Settings settings) {
    reader =
        settings.lowLatency && source.access() == Source.Access.ONCE
            ? FrameReader.open(new Demuxer(source, true), 1)
            : FrameReader.open(source);
    delivery = settings.delivery;
    try {
      // Without an index, as in MPEG-TS, a seek lands between key frames and loses pictures.
      if (delivery.startUs() > reader.info().startUs() + INTERLEAVE_US
          && reader.demuxer().keyFrameBeforeUs(delivery.startUs()) != Packet.NO_TIME) {
        reader.seek(delivery.videoOnly() ? delivery.startUs() : delivery.startUs() - INTERLEAVE_US);
      }
      reader.skipUnreferencedBefore(delivery.startUs());
      reader.sendOtherTracksTo(this::route);
      if (peek(1).isEmpty()) {
        throw new StreamfitException(
            StreamfitException.Kind.BAD_INPUT,
            source.name() + ": has no picture in the part asked for");
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public FrameReader reader() {
    return reader;
  }

  private void route(Packet packet) {
    if (delivery.includes(packet.timeUs())) {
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

  /** At least the next {@code count} frames, if there are so many. They stay in the feed. */
  List<Frame> peek(int count) {
    while (held.size() < count && !ended) {
      Frame frame = reader.next();
      if (frame != null && delivery.includes(frame.timeUs())) {
        held.add(frame);
      } else if (frame == null) {
        ended = true;
      } else {
        ended = frame.timeUs() >= delivery.endUs();
        frame.close();
        if (ended && !delivery.videoOnly()) {
          readTrailingPackets();
        }
      }
    }
    return List.copyOf(held);
  }

  private void readTrailingPackets() {
    Demuxer demuxer = reader.demuxer();
    for (Packet packet = demuxer.read(); packet != null; packet = demuxer.read()) {
      if (packet.trackIndex() != demuxer.video().index()) {
        route(packet);
        continue;
      }
      try (Packet video = packet) {
        if (video.timeUs() == Packet.NO_TIME || video.timeUs() > delivery.endUs() + INTERLEAVE_US) {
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
