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
import java.util.Optional;
import java.util.function.Consumer;

/** The compressed audio of a source from {@code fromUs} up to, but not at, {@code toUs}. */
record StoredWindow(Source source, long fromUs, long toUs) {
  /** Stands for the index of the track that players would pick. */
  private static final int MAIN = -1;

  /** The main track as it is. */
  List<CodedFrame> audio() {
    return audio(MAIN);
  }

  List<CodedFrame> audio(int trackIndex) {
    List<CodedFrame> frames = new ArrayList<>();
    try (Demuxer demuxer = new Demuxer(source, false)) {
      // Audio may be stored ahead of the key frame that a seek lands on.
      long earlyUs = fromUs - Times.US_PER_SECOND / 4;
      Consumer<Packet> copy = packet -> frames.add(StoredFrames.coded(packet));
      track(demuxer, trackIndex)
          .ifPresent(track -> StoredFrames.forEach(demuxer, track, earlyUs, toUs, copy));
    }
    return frames.stream().filter(frame -> frame.timeUs() >= fromUs).toList();
  }

  /**
   * The main track as AAC. Neighbouring windows join without a click.
   *
   * @param gridUs a time that is the same moment for all of them
   */
  List<CodedFrame> aac(long maxBitsPerSecond, long gridUs) {
    return aac(MAIN, maxBitsPerSecond, gridUs);
  }

  List<CodedFrame> aac(int trackIndex, long maxBitsPerSecond, long gridUs) {
    try (Demuxer demuxer = new Demuxer(source, false)) {
      return track(demuxer, trackIndex)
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

  private static Optional<Track> track(Demuxer demuxer, int index) {
    return index == MAIN
        ? StoredFrames.mainAudio(demuxer)
        : Optional.of(demuxer.tracks().get(index));
  }
}
