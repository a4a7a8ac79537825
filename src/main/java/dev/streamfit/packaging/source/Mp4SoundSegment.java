package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.Failures;
import dev.streamfit.packaging.mp4.Mp4Reader;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import java.util.List;

/** Separate sound in fragmented MP4. Event boxes and timed metadata are carried over. */
final class Mp4SoundSegment extends SoundSegment {
  private final Mp4Reader reader;
  private final Mp4Reader.Contents contents;
  private final SegmentSound sound;

  Mp4SoundSegment(
      String name, byte[] init, byte[] bytes, long fileOffset, PlaylistPosition position) {
    reader = new Mp4Reader(name, init);
    Mp4Track track = track(name, reader);
    contents = reader.read(bytes, fileOffset);
    sound =
        new SegmentSound(
            name,
            track,
            reader.readLeadIn(position.previous(), fileOffset, track),
            contents.of(track),
            position.last());
  }

  private static Mp4Track track(String name, Mp4Reader reader) {
    return SegmentSound.onlyTrack(reader)
        .filter(unused -> reader.tracks().stream().noneMatch(Mp4Track::isVideo))
        .orElseThrow(() -> Failures.unsupported(name, "is not one track of sound alone"));
  }

  static Mp4Writer writer(String name, Mp4Reader reader, int kbps) {
    return new Mp4Writer(
        reader.tracksWith(List.of(SegmentSound.encodedTrack(name, track(name, reader), kbps))));
  }

  @Override
  public String contentType() {
    return "audio/mp4";
  }

  @Override
  SegmentSound sound() {
    return sound;
  }

  @Override
  byte[] pack(List<CodedFrame> frames, int kbps) {
    return writer(sound.name(), reader, kbps)
        .fragment(
            contents.sequenceNumber(),
            contents.with(sound.track(), frames).samples(),
            contents.events());
  }
}
