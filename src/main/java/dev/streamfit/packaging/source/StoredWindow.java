package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.Source;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.encode.AudioWindowEncoder;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.picture.Times;
import java.util.List;

/** The compressed frames of a source from {@code fromUs} up to, but not at, {@code toUs}. */
public record StoredWindow(Source source, long fromUs, long toUs) {
  /** The video in decoding order, from the key frame at or before the start. */
  public List<CodedFrame> video() {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      return StoredFrames.video(demuxer, fromUs, toUs);
    }
  }

  /** The main audio track as it is. */
  public List<CodedFrame> audio() {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      // Audio may be stored ahead of the key frame that a seek lands on.
      long earlyUs = fromUs - Times.US_PER_SECOND / 4;
      List<CodedFrame> frames =
          StoredFrames.mainAudio(demuxer)
              .map(track -> StoredFrames.audio(demuxer, track, earlyUs, toUs))
              .orElse(List.of());
      return frames.stream().filter(frame -> frame.timeUs() >= fromUs).toList();
    }
  }

  /**
   * The main audio track as AAC. Neighbouring windows join without a click.
   *
   * @param gridUs a time that is the same moment for all of them
   */
  public List<CodedFrame> aac(long maxBitsPerSecond, long gridUs) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      return StoredFrames.mainAudio(demuxer)
          .map(
              track ->
                  AudioWindowEncoder.encode(
                      demuxer,
                      track,
                      AacFormat.forTrack(track, maxBitsPerSecond),
                      fromUs,
                      toUs,
                      gridUs))
          .orElse(List.of());
    }
  }
}
