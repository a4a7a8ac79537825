package dev.streamfit.media.survey;

import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.picture.BitRate;
import dev.streamfit.picture.Times;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;

/**
 * Reads a few short stretches of a file, at a cost that hardly grows with it. Each check moves the
 * demuxer. The bounds are chosen.
 */
public final class SpotChecks {
  private static final int CLOCK_READINGS = 12;

  /** A shorter gap is a hole in the recording, which even a scan leaves as it is. */
  private static final long MIN_JUMP_US = 60 * Times.US_PER_SECOND;

  private static final int RATE_STRETCHES = 3;
  private static final long STRETCH_US = 2 * Times.US_PER_SECOND;
  private static final long STRETCH_BYTES = 500_000;
  private static final long MAX_TAIL_BYTES = 32_000_000;

  private SpotChecks() {}

  /**
   * Whether a broadcast's clock seems to run on from its first byte to its last, as it does not in
   * joined recordings.
   */
  public static boolean hasSteadyClock(Demuxer demuxer) {
    long stepBytes = (demuxer.sizeBytes() - STRETCH_BYTES) / CLOCK_READINGS;
    long[] timesUs = new long[CLOCK_READINGS + 1];
    int longest = 0;
    for (int at = 0; at <= CLOCK_READINGS; at++) {
      timesUs[at] = timeAtUs(demuxer, stepBytes * at);
      if (timesUs[at] == Packet.NO_TIME || (at > 0 && timesUs[at] <= timesUs[at - 1])) {
        return false;
      }
      longest =
          at > 0 && timesUs[at] - timesUs[at - 1] > timesUs[longest + 1] - timesUs[longest]
              ? at - 1
              : longest;
    }
    return !jumpsWithin(
        demuxer, stepBytes * longest, stepBytes, timesUs[longest], timesUs[longest + 1]);
  }

  /**
   * Bisects towards the half that lasts longer, which is where a cut, such as for adverts, would
   * be.
   */
  private static boolean jumpsWithin(
      Demuxer demuxer, long fromByte, long bytes, long fromUs, long toUs) {
    if (toUs - fromUs < MIN_JUMP_US || bytes < STRETCH_BYTES / 4) {
      return toUs - fromUs >= MIN_JUMP_US;
    }
    long middleUs = timeAtUs(demuxer, fromByte + bytes / 2);
    if (middleUs < fromUs || middleUs > toUs) {
      return true;
    }
    return middleUs - fromUs > toUs - middleUs
        ? jumpsWithin(demuxer, fromByte, bytes / 2, fromUs, middleUs)
        : jumpsWithin(demuxer, fromByte + bytes / 2, bytes / 2, middleUs, toUs);
  }

  private static long timeAtUs(Demuxer demuxer, long position) {
    demuxer.seekToByte(position, 0);
    while (true) {
      try (Packet packet = StoredFrames.next(demuxer, demuxer.video().index())) {
        if (packet == null) {
          return Packet.NO_TIME;
        }
        if (packet.decodeTimeUs() != Packet.NO_TIME) {
          return packet.decodeTimeUs();
        }
      }
    }
  }

  /**
   * When the last picture or sound ends, read from {@code fromUs} on; empty if that is too much to
   * read.
   */
  public static OptionalLong endUs(Demuxer demuxer, long fromUs, long frameUs) {
    List<Track> tracks = demuxer.tracks();
    long endUs = Packet.NO_TIME;
    long bytes = demuxer.seek(fromUs) ? 0 : MAX_TAIL_BYTES;
    while (bytes < MAX_TAIL_BYTES) {
      try (Packet packet = demuxer.read()) {
        if (packet == null) {
          return endUs == Packet.NO_TIME ? OptionalLong.empty() : OptionalLong.of(endUs);
        }
        bytes += packet.sizeBytes();
        if (packet.trackIndex() == demuxer.video().index() && packet.timeUs() != Packet.NO_TIME) {
          endUs =
              Math.max(
                  endUs,
                  packet.timeUs() + (packet.durationUs() > 0 ? packet.durationUs() : frameUs));
        } else if (PacketScan.isHeard(demuxer, tracks.get(packet.trackIndex()), packet)) {
          endUs = Math.max(endUs, packet.timeUs() + packet.durationUs());
        }
      }
    }
    return OptionalLong.empty();
  }

  /**
   * Each audio track's rate by its index: as it is declared, or else as a few stretches have it, or
   * 0.
   */
  public static List<Double> audioKbps(Demuxer demuxer, long startUs, long endUs) {
    List<Track> tracks = demuxer.tracks();
    long[] bytes = new long[tracks.size()];
    long[] heardUs = new long[tracks.size()];
    boolean declared =
        tracks.stream().filter(Track::isUsableAudio).allMatch(track -> track.bitsPerSecond() > 0);
    for (int stretch = 0; stretch < RATE_STRETCHES && !declared; stretch++) {
      demuxer.seek(
          startUs
              + (endUs - startUs) / RATE_STRETCHES * stretch
              + (endUs - startUs) / (2 * RATE_STRETCHES));
      countStretch(demuxer, bytes, heardUs);
    }
    return tracks.stream()
        .map(
            track -> {
              if (!track.isUsableAudio()) {
                return 0.0;
              }
              return track.bitsPerSecond() > 0
                  ? track.bitsPerSecond() / 1000.0
                  : bytes[track.index()]
                      * BitRate.KILOBITS_PER_BYTE
                      / Times.seconds(Math.max(1, heardUs[track.index()]));
            })
        .toList();
  }

  /** A packet lasts until the track's next, since not every container states its duration. */
  private static void countStretch(Demuxer demuxer, long[] bytes, long[] heardUs) {
    long[] lastUs = new long[bytes.length];
    Arrays.fill(lastUs, Packet.NO_TIME);
    List<Track> tracks = demuxer.tracks();
    long readBytes = 0;
    long longestUs = 0;
    long[] ownUs = new long[bytes.length];
    // A film of a high rate is read on until it has had some sound.
    while (longestUs < STRETCH_US
        && readBytes < (longestUs < STRETCH_US / 8 ? 8 : 1) * STRETCH_BYTES) {
      try (Packet packet = demuxer.read()) {
        if (packet == null) {
          return;
        }
        int track = packet.trackIndex();
        readBytes += packet.sizeBytes();
        if (tracks.get(track).isUsableAudio() && packet.timeUs() != Packet.NO_TIME) {
          if (lastUs[track] != Packet.NO_TIME) {
            bytes[track] += packet.sizeBytes();
            heardUs[track] += packet.timeUs() - lastUs[track];
            ownUs[track] += packet.timeUs() - lastUs[track];
            longestUs = Math.max(longestUs, ownUs[track]);
          }
          lastUs[track] = packet.timeUs();
        }
      }
    }
  }
}
