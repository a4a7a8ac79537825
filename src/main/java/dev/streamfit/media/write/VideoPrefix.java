package dev.streamfit.media.write;

import dev.streamfit.io.PendingFile;
import dev.streamfit.io.Source;
import dev.streamfit.media.Container;
import dev.streamfit.media.Packet;
import dev.streamfit.media.read.Demuxer;
import java.nio.file.Path;
import java.util.Set;

/** Copies the first seconds of a video without re-encoding it. */
public final class VideoPrefix {
  private VideoPrefix() {}

  /** The container that can hold a source's video as it is. */
  public static Container containerFor(Source source) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      return Set.of("h264", "hevc", "av1", "vp9", "mpeg4").contains(demuxer.video().codec())
          ? Container.MP4
          : Container.MKV;
    }
  }

  /** Copies the video past {@code durationUs}, until no reordered frame is outstanding. */
  public static void copy(Source source, long durationUs, Path file, Container container) {
    try (PendingFile pending = new PendingFile(file)) {
      try (Demuxer demuxer = new Demuxer(source, false);
          Muxer muxer = Muxer.toFile(file.toString(), pending.path(), container)) {
        int track = muxer.addCopy(demuxer, demuxer.video());
        muxer.startClockAt(demuxer.startUs());
        muxer.start();
        long latestUs = Long.MIN_VALUE;
        for (Packet next = demuxer.read(); next != null; next = demuxer.read()) {
          try (Packet packet = next) {
            if (packet.trackIndex() != demuxer.video().index()) {
              continue;
            }
            if (packet.timeUs() > latestUs && latestUs >= demuxer.startUs() + durationUs) {
              break;
            }
            latestUs = Math.max(latestUs, packet.timeUs());
            muxer.write(track, packet);
          }
        }
        muxer.finish();
      }
      pending.commit();
    }
  }
}
