package dev.streamfit.packaging.mp4;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.VideoCodec;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.picture.Timescale;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Packs fragmented MP4. Each key frame repeats its parameter sets, so a segment decodes even where
 * they differ from the init segment's, as after a change of colour at a discontinuity.
 */
public final class Mp4Packer extends Packer {
  /** The video's {@code traf}, without its samples. */
  private static final int TRACK_FRAGMENT_BYTES = 64;

  /**
   * Frames are planned as for MPEG-TS. Here the delimiter goes, and a length is a byte over a start
   * code.
   */
  private static final int ANNEX_B_SURPLUS_BYTES = TsOverhead.DELIMITER_BYTES - 1;

  private final VideoCodec codec;
  private final Mp4Writer writer;
  private final Mp4Track track;
  private final Mp4Reader.Contents others;

  /** The video's {@code track} has the rendition's reorder delay as its edit. */
  public Mp4Packer(VideoCodec codec, Mp4Writer writer, Mp4Track track, Mp4Reader.Contents others) {
    this.codec = codec;
    this.writer = writer;
    this.track = track;
    this.others = others;
  }

  /** For fragments that hold the video alone, as track 1 at 90 kHz. */
  public static Mp4Packer ofVideoAlone(Rendition rendition, int sequenceNumber) {
    Mp4Track track = Mp4Track.timing(1, Timescale.MPEG, rendition.reorderTicks(Timescale.MPEG));
    return new Mp4Packer(
        rendition.codec(),
        new Mp4Writer(List.of(track)),
        track,
        new Mp4Reader.Contents(Map.of(), List.of(), sequenceNumber));
  }

  @Override
  public long stepBytes() {
    return 0;
  }

  @Override
  public long roomBytes(long totalBytes, int frames) {
    return totalBytes
        - fragment(List.of()).length
        - TRACK_FRAGMENT_BYTES
        - (long) frames * (Mp4Writer.BYTES_PER_FRAME - ANNEX_B_SURPLUS_BYTES);
  }

  @Override
  public long videoBytes() {
    return CodedFrame.totalBytes(video()) + (long) video().size() * TsOverhead.DELIMITER_BYTES;
  }

  @Override
  public byte[] pack() {
    long delayUs = track.timescale().toUs(track.editTicks());
    List<CodedFrame> frames = DecodeTimes.withDelay(video(), delayUs);
    frames = endUs().isPresent() ? DecodeTimes.endingAt(frames, endUs().getAsLong()) : frames;
    return fragment(frames.stream().map(codec::toMp4Sample).toList());
  }

  private byte[] fragment(List<CodedFrame> frames) {
    Map<Integer, List<CodedFrame>> samples = new HashMap<>(others.samples());
    samples.put(track.id(), frames);
    return writer.fragment(others.sequenceNumber(), samples, others.events());
  }
}
