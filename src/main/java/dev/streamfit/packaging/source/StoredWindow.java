package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.Source;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.encode.AudioWindowEncoder;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The compressed frames of a source from {@code fromUs} up to, but not at, {@code toUs}. */
record StoredWindow(Source source, long fromUs, long toUs) {
  /** The video in decoding order, from the key frame at or before the start. */
  List<CodedFrame> video() {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      return StoredFrames.video(demuxer, fromUs, toUs);
    }
  }

  /** The main audio track as it is. */
  List<CodedFrame> audio() {
    List<CodedFrame> frames = new ArrayList<>();
    try (Demuxer demuxer = new Demuxer(source, false)) {
      // Audio may be stored ahead of the key frame that a seek lands on.
      long earlyUs = fromUs - Times.US_PER_SECOND / 4;
      Consumer<Packet> copy = packet -> frames.add(StoredFrames.coded(packet));
      StoredFrames.mainAudio(demuxer)
          .ifPresent(track -> StoredFrames.forEach(demuxer, track, earlyUs, toUs, copy));
    }
    return frames.stream().filter(frame -> frame.timeUs() >= fromUs).toList();
  }

  /**
   * The main audio track as AAC. Neighbouring windows join without a click.
   *
   * @param gridUs a time that is the same moment for all of them
   */
  List<CodedFrame> aac(long maxBitsPerSecond, long gridUs) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      Track track = StoredFrames.mainAudio(demuxer).orElse(null);
      if (track == null) {
        return List.of();
      }
      AacFormat format = AacFormat.forTrack(track, maxBitsPerSecond);
      return AudioWindowEncoder.encode(demuxer, track, format, fromUs, toUs, gridUs);
    }
  }
}
