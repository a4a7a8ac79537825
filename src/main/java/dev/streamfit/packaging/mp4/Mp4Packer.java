package dev.streamfit.packaging.mp4;

import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.Unit;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.SegmentedFile;
import dev.streamfit.picture.Timescale;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Packs fragmented MP4. Each key frame repeats its parameter sets, so a segment decodes even where
 * they differ from the init segment's, as after a change of colour at a discontinuity.
 *
 * @param video with the rendition's reorder delay as its edit
 */
public record Mp4Packer(Mp4Writer writer, Mp4Track video, Mp4Reader.Contents others)
    implements Packer {
  private static final int FRAGMENT_HEADER_BYTES = 64;

  /** A length is one byte longer than a start code, and the delimiter goes. */
  private static final int ANNEX_B_SURPLUS_BYTES = 5;

  /** For fragments that follow {@link SegmentedFile#videoInit}. */
  public static Mp4Packer ofVideoAlone(Rendition rendition, int sequenceNumber) {
    Mp4Track video = Mp4Track.timing(1, Timescale.MPEG, rendition.reorderTicks(Timescale.MPEG));
    return new Mp4Packer(
        new Mp4Writer(List.of(video)),
        video,
        new Mp4Reader.Contents(Map.of(), List.of(), sequenceNumber));
  }

  @Override
  public boolean countsPackets() {
    return false;
  }

  @Override
  public long roomBytes(long totalBytes, int frames) {
    return totalBytes
        - fragment(List.of()).length
        - FRAGMENT_HEADER_BYTES
        - (long) frames * (Mp4Writer.BYTES_PER_FRAME - ANNEX_B_SURPLUS_BYTES);
  }

  @Override
  public long costBytes(List<Unit> frames) {
    return Unit.totalBytes(frames);
  }

  @Override
  public byte[] pack(List<Unit> frames) {
    List<Unit> timed = DecodeTimes.withDelay(frames, video.timescale().toUs(video.editTicks()));
    return fragment(
        timed.stream()
            .map(frame -> frame.with(NalUnits.toLengths(NalUnits.fromAnnexB(frame.data))))
            .toList());
  }

  private byte[] fragment(List<Unit> frames) {
    Map<Integer, List<Unit>> samples = new HashMap<>(others.samples());
    samples.put(video.id(), frames);
    return writer.fragment(others.sequenceNumber(), samples, others.events());
  }
}
