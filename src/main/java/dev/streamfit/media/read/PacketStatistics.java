package dev.streamfit.media.read;

import dev.streamfit.io.Source;
import dev.streamfit.media.Packet;
import dev.streamfit.picture.Times;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;

/**
 * What a pass over a source's packets finds, without decoding them.
 *
 * @param tracks by index
 * @param videoEndUs when the last frame stops showing; {@link Packet#NO_TIME} for a raw stream
 * @param peakVideoBytes the most in any two seconds
 * @param medianFrameUs the median time between the first frames; 0 if there is none
 * @param hasPresentationTimes whether every video packet has a presentation time
 * @param hasPreRoll whether an edit list hides some of the video
 * @param truncated whether the source ends early
 */
public record PacketStatistics(
    List<TrackTotals> tracks,
    long videoEndUs,
    long peakVideoBytes,
    long medianFrameUs,
    boolean hasPresentationTimes,
    boolean hasPreRoll,
    boolean truncated) {
  private static final long PEAK_WINDOW_US = 2 * Times.US_PER_SECOND;
  private static final int MAX_TIMED_FRAMES = 2000;

  /** The packets of one track. */
  public record TrackTotals(long packets, long bytes) {}

  /** Counts the packets presented from {@code startUs} up to, but not at, {@code endUs}. */
  public static PacketStatistics scan(Source source, long startUs, long endUs) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      int video = demuxer.video().index();
      long[] packets = new long[demuxer.tracks().size()];
      long[] bytes = new long[packets.length];
      Deque<long[]> window = new ArrayDeque<>();
      long windowBytes = 0;
      long peakBytes = 0;
      long videoEndUs = Packet.NO_TIME;
      boolean timed = true;
      boolean hasPreRoll = false;
      List<Long> firstTimesUs = new ArrayList<>();
      for (Packet next = demuxer.read(); next != null; next = demuxer.read()) {
        try (Packet packet = next) {
          long timeUs = packet.timeUs();
          boolean isVideo = packet.trackIndex() == video;
          timed &= !isVideo || packet.hasPresentationTime();
          hasPreRoll |= isVideo && packet.isPreRoll();
          if (timeUs != Packet.NO_TIME && (timeUs < startUs || timeUs >= endUs)) {
            continue;
          }
          packets[packet.trackIndex()] += isVideo && packet.isPreRoll() ? 0 : 1;
          bytes[packet.trackIndex()] += packet.sizeBytes();
          if (isVideo && timeUs != Packet.NO_TIME && !packet.isPreRoll()) {
            videoEndUs = Math.max(videoEndUs, timeUs + packet.durationUs());
            if (firstTimesUs.size() < MAX_TIMED_FRAMES) {
              firstTimesUs.add(timeUs);
            }
            window.add(new long[] {timeUs, packet.sizeBytes()});
            windowBytes += packet.sizeBytes();
            while (Math.abs(timeUs - window.element()[0]) >= PEAK_WINDOW_US) {
              windowBytes -= window.remove()[1];
            }
            peakBytes = Math.max(peakBytes, windowBytes);
          }
        }
      }
      List<TrackTotals> totals = new ArrayList<>();
      for (int index = 0; index < packets.length; index++) {
        totals.add(new TrackTotals(packets[index], bytes[index]));
      }
      return new PacketStatistics(
          totals,
          videoEndUs,
          peakBytes,
          medianStep(firstTimesUs),
          timed,
          hasPreRoll,
          demuxer.isTruncated());
    }
  }

  private static long medianStep(List<Long> timesUs) {
    Collections.sort(timesUs);
    long[] stepsUs = new long[Math.max(0, timesUs.size() - 1)];
    Arrays.setAll(stepsUs, index -> timesUs.get(index + 1) - timesUs.get(index));
    Arrays.sort(stepsUs);
    return stepsUs.length == 0 ? 0 : stepsUs[stepsUs.length / 2];
  }
}
