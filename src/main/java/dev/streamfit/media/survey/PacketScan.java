package dev.streamfit.media.survey;

import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.VideoInfo;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.SeekIndex;
import dev.streamfit.media.read.SeekMethod;
import dev.streamfit.picture.FrameTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * What reading all of a file's packets finds: all that its index and header would have said.
 *
 * @param endUs when the last picture or sound ends
 * @param trackBytes by the track's index
 */
public record PacketScan(
    FrameTable frames, SeekIndex seekIndex, long endUs, List<Long> trackBytes) {
  private record Listed(long timeUs, boolean key, int bytes) {}

  /** Frames that have no times follow each other at the video's nominal rate. */
  public static PacketScan of(Source source, VideoInfo video, BooleanSupplier cancelled) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      SeekMethod method = SeekMethod.of(demuxer);
      List<Listed> frames = new ArrayList<>();
      List<SeekIndex.Entry> keys = new ArrayList<>();
      long[] trackBytes = new long[demuxer.tracks().size()];
      List<Track> tracks = demuxer.tracks();
      long endUs = video.startUs();
      long followingUs = video.startUs();
      for (Packet next = demuxer.read(); next != null; next = demuxer.read()) {
        try (Packet packet = next) {
          if (cancelled.getAsBoolean()) {
            throw new StreamfitException(StreamfitException.Kind.CANCELLED, "cancelled");
          }
          trackBytes[packet.trackIndex()] += packet.sizeBytes();
          if (packet.trackIndex() == demuxer.video().index()) {
            long timeUs = packet.timeUs() == Packet.NO_TIME ? followingUs : packet.timeUs();
            boolean lasts = packet.timeUs() != Packet.NO_TIME && packet.durationUs() > 0;
            followingUs = timeUs + (lasts ? packet.durationUs() : video.frameDurationUs());
            endUs = Math.max(endUs, followingUs);
            frames.add(new Listed(timeUs, packet.isKey(), packet.sizeBytes()));
            if (packet.isKey() && packet.raw().pos() >= 0) {
              keys.add(new SeekIndex.Entry(timeUs, packet.raw().pos(), demuxer.videoShiftUs()));
            }
          } else if (isHeard(demuxer, tracks.get(packet.trackIndex()), packet)) {
            endUs = Math.max(endUs, packet.timeUs() + packet.durationUs());
          }
        }
      }
      keys.sort(Comparator.comparingLong(SeekIndex.Entry::timeUs));
      SeekIndex index =
          switch (method) {
            case BY_CLOCK -> new SeekIndex(keys);
            case BY_INDEX -> ContainerIndex.keyFrames(demuxer);
            case BUILT_IN, NONE -> SeekIndex.NONE;
          };
      return new PacketScan(
          table(frames), index, endUs, Arrays.stream(trackBytes).boxed().toList());
    }
  }

  static boolean isHeard(Demuxer demuxer, Track track, Packet packet) {
    return track.isUsableAudio()
        && packet.timeUs() != Packet.NO_TIME
        && !demuxer.isOfAnotherProgramme(track);
  }

  private static FrameTable table(List<Listed> frames) {
    frames.sort(Comparator.comparingLong(Listed::timeUs));
    boolean[] keys = new boolean[frames.size()];
    for (int at = 0; at < keys.length; at++) {
      keys[at] = frames.get(at).key;
    }
    return new FrameTable(
        frames.stream().mapToLong(Listed::timeUs).toArray(),
        keys,
        frames.stream().mapToLong(Listed::bytes).toArray(),
        false);
  }
}
