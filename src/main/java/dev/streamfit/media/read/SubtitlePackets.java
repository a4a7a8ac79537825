package dev.streamfit.media.read;

import dev.streamfit.io.Source;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avformat.AVIndexEntry;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;

/** Finds the packets of a subtitle track that may show in a window, and reads little else. */
final class SubtitlePackets {
  /**
   * How far back to read where no index tells what still shows. Chosen: dialogue stays under 10 s.
   */
  private static final long LOOK_BACK_US = 30 * Times.US_PER_SECOND;

  /**
   * How many earlier packets are read where the index has no durations. Chosen: a Blu-ray subtitle
   * may reuse the picture or the palette of those just before it.
   */
  private static final int EARLIER_PACKETS = 3;

  /**
   * Ends the search for a packet that the index lists wrongly. Chosen: muxers keep clusters to 5
   * MB.
   */
  private static final long MAX_CLUSTER_BYTES = 64_000_000;

  private final Demuxer demuxer;
  private final Track track;
  private final Ratio timeBase;
  private final Consumer<Packet> consumer;

  private SubtitlePackets(Demuxer demuxer, Track track, Consumer<Packet> consumer) {
    this.demuxer = demuxer;
    this.track = track;
    this.consumer = consumer;
    timeBase = demuxer.timeBase(track.index());
  }

  /** Lends each packet in order, from a demuxer of {@code source} that has not been read. */
  static void forEach(
      Source source, Demuxer demuxer, Track track, TimeWindow window, Consumer<Packet> consumer) {
    SubtitlePackets packets = new SubtitlePackets(demuxer, track, consumer);
    String format = demuxer.raw().iformat().name().getString();
    List<MatroskaCues.Entry> index =
        format.startsWith("matroska") ? MatroskaCues.read(source, track.index()) : List.of();
    if (!index.isEmpty()) {
      packets.readListed(index, window);
    } else if (format.startsWith("mov")) {
      packets.readSamples(window);
    } else {
      StoredFrames.forEach(
          demuxer, track, window.startUs() - LOOK_BACK_US, window.endUs(), consumer);
    }
  }

  /** MP4 lists every sample, and each lasts until the next. */
  private void readSamples(TimeWindow window) {
    for (Track other : demuxer.tracks()) {
      if (other.index() != track.index()) {
        demuxer.stream(other.index()).discard(avcodec.AVDISCARD_ALL);
      }
    }
    seek(Ffmpeg.toTicks(window.startUs(), timeBase));
    while (true) {
      try (Packet packet = StoredFrames.next(demuxer, track.index())) {
        if (packet == null || packet.timeUs() >= window.endUs()) {
          return;
        }
        consumer.accept(packet);
      }
    }
  }

  private void readListed(List<MatroskaCues.Entry> index, TimeWindow window) {
    long fromTicks = Ffmpeg.toTicks(window.startUs(), timeBase);
    long toTicks = Ffmpeg.toTicks(window.endUs(), timeBase);
    long earlier = index.stream().filter(entry -> entry.ticks() < fromTicks).count();
    Map<Long, NavigableSet<Long>> ticksByCluster = new LinkedHashMap<>();
    for (int at = 0; at < index.size() && index.get(at).ticks() <= toTicks; at++) {
      MatroskaCues.Entry entry = index.get(at);
      if (entry.durationTicks() > 0
          ? entry.ticks() + entry.durationTicks() >= fromTicks
          : at >= earlier - EARLIER_PACKETS) {
        ticksByCluster
            .computeIfAbsent(entry.clusterOffset(), unused -> new TreeSet<>())
            .add(entry.ticks());
      }
    }
    // Asked for a track's last entry, FFmpeg reads on in search of a later one, to the file's end.
    addToIndex(demuxer.sizeBytes(), Long.MAX_VALUE / 4);
    ticksByCluster.forEach(this::readCluster);
  }

  private void readCluster(long offset, NavigableSet<Long> ticks) {
    addToIndex(offset, ticks.first());
    seek(ticks.first());
    long lastUs = Ffmpeg.toUs(ticks.last(), timeBase);
    boolean reachedLast = false;
    for (Packet next = demuxer.read(); next != null; next = demuxer.read()) {
      try (Packet packet = next) {
        // Several subtitles may start at one time, under one entry.
        if ((reachedLast && packet.timeUs() > lastUs)
            || packet.raw().pos() > offset + MAX_CLUSTER_BYTES) {
          return;
        }
        if (packet.trackIndex() == track.index() && ticks.contains(packet.raw().pts())) {
          reachedLast |= packet.timeUs() == lastUs;
          consumer.accept(packet);
        }
      }
    }
  }

  private void addToIndex(long offset, long ticks) {
    avformat.av_add_index_entry(
        demuxer.stream(track.index()), offset, ticks, 0, 0, AVIndexEntry.AVINDEX_KEYFRAME);
  }

  private void seek(long ticks) {
    avformat.av_seek_frame(demuxer.raw(), track.index(), ticks, avformat.AVSEEK_FLAG_BACKWARD);
  }
}
