package dev.streamfit.media.read;

import dev.streamfit.media.Packet;
import dev.streamfit.picture.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Finds the key frame that a time is decoded from. A container's own seek may land after it, or
 * between key frames.
 */
final class KeyFrameSeeker {
  /** Bounds the memory for a group of pictures that is very long. */
  private static final long MAX_HELD_BYTES = 64_000_000;

  /** A frame with only a decoding time may be shown this much later. Chosen as a few frames. */
  private static final long MAX_REORDER_US = 200_000;

  /**
   * The video's packets from the key frame up to the time, which the caller closes.
   *
   * @param showingUs no later than the last frame that starts by the time
   */
  record Landing(Deque<Packet> packets, long keyUs, long showingUs) {}

  private final Demuxer demuxer;
  private final long timeUs;
  private byte[] newExtradata = new byte[0];
  private boolean foundPackets;

  private KeyFrameSeeker(Demuxer demuxer, long timeUs) {
    this.demuxer = demuxer;
    this.timeUs = timeUs;
  }

  /**
   * Null if no key frame can be reached from {@code firstUs} up to the time. The demuxer has moved
   * even then.
   */
  static @Nullable Landing seek(Demuxer demuxer, long timeUs, long firstUs) {
    KeyFrameSeeker seeker = new KeyFrameSeeker(demuxer, timeUs);
    for (long backUs = 0; ; backUs = Math.max(Times.US_PER_SECOND, 2 * backUs)) {
      Landing landing = demuxer.seek(timeUs - backUs) ? seeker.readToTime() : null;
      boolean missing = !seeker.foundPackets && demuxer.missingBytes() > 0;
      if (landing != null || missing || timeUs - backUs < firstUs) {
        return landing;
      }
    }
  }

  private @Nullable Landing readToTime() {
    Deque<Packet> held = new ArrayDeque<>();
    long heldBytes = 0;
    long showingUs = Packet.NO_TIME;
    try {
      for (boolean reached = false; !reached && heldBytes < MAX_HELD_BYTES; ) {
        Packet packet = StoredFrames.next(demuxer, demuxer.video().index());
        if (packet == null) {
          break;
        }
        foundPackets = true;
        reached = packet.decodeTimeUs() > timeUs;
        boolean entry = isEntry(packet);
        if (entry) {
          drop(held);
          heldBytes = 0;
        }
        held.add(packet);
        if (!isEntry(held.element())) {
          drop(held);
          continue;
        }
        heldBytes += packet.sizeBytes();
        showingUs = packet.timeUs() <= timeUs ? Math.max(showingUs, packet.timeUs()) : showingUs;
      }
    } catch (RuntimeException e) {
      drop(held);
      throw e;
    }
    if (held.isEmpty()) {
      return null;
    }
    if (newExtradata.length > 0 && held.element().newExtradata().length == 0) {
      held.element().setNewExtradata(newExtradata);
    }
    return new Landing(held, held.element().timeUs(), showingUs);
  }

  private boolean isEntry(Packet packet) {
    return packet.isKey()
        && packet.timeUs() != Packet.NO_TIME
        && packet.timeUs() + (packet.hasPresentationTime() ? 0 : MAX_REORDER_US) <= timeUs;
  }

  /** A demuxer announces new parameter sets only once, so those of a dropped packet are kept. */
  private void drop(Deque<Packet> packets) {
    while (!packets.isEmpty()) {
      try (Packet packet = packets.remove()) {
        byte[] announced = packet.newExtradata();
        newExtradata = announced.length > 0 ? announced : newExtradata;
      }
    }
  }
}
