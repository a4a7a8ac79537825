package dev.streamfit.media.read;

import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.Times;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Removes timestamp discontinuities, as found where MPEG-TS recordings were joined. All tracks
 * shift by the same amount, so they stay in sync. The thresholds are chosen values.
 */
final class DiscontinuityCorrector {
  /** A shorter jump back is an overlap, not a discontinuity. */
  static final long MAX_OVERLAP_US = Times.US_PER_SECOND;

  /** A shorter overlap is jitter, and no audio is dropped for it. */
  private static final long MIN_OVERLAP_US = 100_000;

  /** A shorter gap is a hole in the recording, and stays. */
  private static final long MAX_GAP_US = 60 * Times.US_PER_SECOND;

  private static final int REMEMBERED_SHIFTS = 4;

  private final Deque<Long> recentShiftsUs = new ArrayDeque<>();
  private final Map<Integer, TrackClock> clocks = new HashMap<>();

  private static final class TrackClock {
    long shiftUs;
    long nextUs = Packet.NO_TIME;
    boolean catchingUp;
  }

  /** Starts where the discontinuities so far come to {@code shiftUs}. */
  DiscontinuityCorrector(long shiftUs) {
    recentShiftsUs.add(shiftUs);
  }

  /** What was added to the times of a track's last packet. */
  long shiftOfUs(int track) {
    TrackClock clock = clocks.get(track);
    return clock == null ? recentShiftsUs.getFirst() : clock.shiftUs;
  }

  /** Shifts a packet's timestamps. Returns false for audio that overlaps earlier audio. */
  boolean retime(Packet packet, Track.Type type) {
    long decodeUs = packet.decodeTimeUs();
    if (decodeUs == Packet.NO_TIME) {
      return true;
    }
    if (type != Track.Type.VIDEO && type != Track.Type.AUDIO) {
      packet.shift(recentShiftsUs.getFirst());
      return true;
    }
    TrackClock clock = clocks.computeIfAbsent(packet.trackIndex(), unused -> new TrackClock());
    if (clock.nextUs == Packet.NO_TIME) {
      clock.shiftUs = recentShiftsUs.getFirst();
    } else if (!isContinuous(decodeUs + clock.shiftUs, clock.nextUs)) {
      clock.shiftUs = shiftUs(decodeUs, clock.nextUs);
      clock.catchingUp = type == Track.Type.AUDIO;
    } else if (decodeUs + clock.shiftUs < clock.nextUs - MIN_OVERLAP_US) {
      clock.catchingUp = type == Track.Type.AUDIO;
    }
    clock.catchingUp &= decodeUs + clock.shiftUs + packet.durationUs() / 2 < clock.nextUs;
    if (clock.catchingUp) {
      return false;
    }
    packet.shift(clock.shiftUs);
    clock.nextUs = decodeUs + clock.shiftUs + packet.durationUs();
    return true;
  }

  private static boolean isContinuous(long timeUs, long expectedUs) {
    return timeUs > expectedUs - MAX_OVERLAP_US && timeUs < expectedUs + MAX_GAP_US;
  }

  /** Reuses a recent shift if one fits: another track jumped first, or one timestamp was wrong. */
  private long shiftUs(long decodeUs, long expectedUs) {
    long exactUs = expectedUs - decodeUs;
    long shiftUs =
        recentShiftsUs.stream()
            .filter(knownUs -> isContinuous(decodeUs + knownUs, expectedUs))
            .min(Comparator.comparingLong(knownUs -> Math.abs(knownUs - exactUs)))
            .orElse(exactUs);
    recentShiftsUs.remove(shiftUs);
    recentShiftsUs.addFirst(shiftUs);
    if (recentShiftsUs.size() > REMEMBERED_SHIFTS) {
      recentShiftsUs.removeLast();
    }
    return shiftUs;
  }
}
