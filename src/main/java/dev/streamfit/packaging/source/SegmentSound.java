package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.Track;
import dev.streamfit.media.encode.AacFormat;
import dev.streamfit.media.encode.AudioWindowEncoder;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.packaging.mp4.Box;
import dev.streamfit.packaging.mp4.Mp4Reader;
import dev.streamfit.packaging.mp4.Mp4Track;
import dev.streamfit.packaging.mp4.Mp4Writer;
import dev.streamfit.picture.PictureLimits;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import dev.streamfit.picture.Timescale;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One audio track of an origin's segment, to be encoded as AAC that joins its neighbours' without a
 * click.
 *
 * @param track describes the frames, whatever container they came in
 * @param before the frames of the segment that it continues, if there is one
 * @param last whether nothing continues it
 */
record SegmentSound(
    String name, Mp4Track track, List<CodedFrame> before, List<CodedFrame> own, boolean last) {
  /**
   * AAC frames overlap, so the last few are left to the next segment, which has the audio after
   * them. The half keeps the boundary clear of rounded times.
   */
  private static final double HELD_BACK_PACKETS = 3.5;

  /** How much of the segment before is decoded. Chosen: more than the encoder's margin. */
  private static final long LEAD_IN_US = 600_000;

  /**
   * All are decoded at once, whatever their times say. The longest segment has this many at 10 ms
   * each.
   */
  private static final long MAX_FRAMES = 100 * OriginSegment.MAX_SECONDS;

  /** Enough frames to tell whether a codec can be decoded. Chosen. */
  private static final int TRIAL_FRAMES = 12;

  private static final int TRIAL_KBPS = 64;

  // Where an audio sample entry has these (ISO/IEC 14496-12, 12.2.3).
  private static final int CHANNELS_OFFSET = 16;
  private static final int SAMPLE_RATE_OFFSET = 24;

  /** The only audio track, if there is just one. */
  static Optional<Mp4Track> onlyTrack(Mp4Reader reader) {
    List<Mp4Track> audio =
        reader.tracks().stream().filter(each -> each.handler().equals("soun")).toList();
    return audio.size() == 1 ? Optional.of(audio.get(0)) : Optional.empty();
  }

  /**
   * When the packets start that a segment holds. Neighbours put their boundary at the same packet
   * of the source: the earlier one's last.
   *
   * @param previousLastUs null if it continues nothing
   * @param lastUs null if nothing continues it
   */
  static TimeWindow share(
      @Nullable Long previousLastUs, long firstUs, @Nullable Long lastUs, long packetUs) {
    long heldBackUs = Math.round(HELD_BACK_PACKETS * packetUs);
    return new TimeWindow(
        previousLastUs == null ? firstUs : previousLastUs - heldBackUs,
        lastUs == null ? Long.MAX_VALUE : lastUs - heldBackUs);
  }

  /** Goes by the sample entry alone, since an init segment is made without any segment. */
  static AacFormat format(String name, Mp4Track track, int kbps) {
    ByteBuffer entry = track.sampleEntry().view();
    Track source =
        Box.parsing(
            name,
            () ->
                new Track(
                    0,
                    Track.Type.AUDIO,
                    "",
                    0,
                    Math.max(1, entry.getShort(CHANNELS_OFFSET)),
                    Short.toUnsignedInt(entry.getShort(SAMPLE_RATE_OFFSET))));
    return AacFormat.forTrack(source, 1000L * kbps);
  }

  static AacConfig config(AacFormat format) {
    return AacConfig.lowComplexity(format.sampleRateHz(), format.channels());
  }

  /**
   * What a track becomes. It keeps its edit, so that players which ignore edits place it as they do
   * the origin's.
   */
  static Mp4Track encodedTrack(String name, Mp4Track track, int kbps) {
    Mp4Track aac = Mp4Track.aac(track.id(), config(format(name, track, kbps)));
    long editTicks = aac.timescale().toTicks(track.timescale().toUs(track.editTicks()));
    return new Mp4Track(
        aac.id(),
        aac.handler(),
        aac.timescale(),
        editTicks,
        track.language(),
        aac.sampleEntry(),
        aac.geometry());
  }

  boolean isDecodable() {
    try {
      List<CodedFrame> first = own.stream().limit(TRIAL_FRAMES).toList();
      return !new SegmentSound(name, track, List.of(), first, true).encode(TRIAL_KBPS).isEmpty();
    } catch (StreamfitException e) {
      return false;
    }
  }

  /** Its share of the frames, on the segment's clock. */
  List<CodedFrame> encode(int kbps) {
    if (own.isEmpty()) {
      return List.of();
    }
    long firstUs = own.get(0).timeUs();
    long lastUs = own.get(own.size() - 1).timeUs();
    if (Times.seconds(Math.abs(lastUs - firstUs)) > OriginSegment.MAX_SECONDS
        || own.size() > MAX_FRAMES) {
      throw PictureLimits.exceeded(name, "is", OriginSegment.MAX_SECONDS + " s for a segment");
    }
    List<CodedFrame> leadIn =
        before.stream()
            .filter(frame -> frame.timeUs() >= firstUs - LEAD_IN_US && frame.timeUs() < firstUs)
            .toList();
    AacFormat format = format(name, track, kbps);
    long packetUs = new Timescale(format.sampleRateHz()).toUs(AacConfig.SAMPLES_PER_FRAME);
    // A microsecond or two of rounding must not cost the first packet.
    TimeWindow share =
        share(
            leadIn.isEmpty() ? null : leadIn.get(leadIn.size() - 1).timeUs(),
            firstUs - 2,
            last ? null : lastUs,
            packetUs);
    long shiftUs = EngineInput.shiftFor(firstUs);
    List<CodedFrame> all =
        Stream.concat(leadIn.stream(), own.stream()).map(frame -> frame.shifted(-shiftUs)).toList();
    Mp4Writer writer = new Mp4Writer(List.of(track.withEdit(0)));
    byte[] file =
        new ByteWriter()
            .put(writer.init())
            .put(writer.fragment(1, Map.of(track.id(), all), List.of()))
            .toArray();
    try (Demuxer demuxer = Demuxer.ofAudio(Source.of(name, file))) {
      return AudioWindowEncoder.encode(
              demuxer, demuxer.video(), format, 0, Long.MAX_VALUE, -shiftUs)
          .stream()
          .map(frame -> frame.shifted(shiftUs).withDuration(packetUs))
          .filter(frame -> share.includes(frame.timeUs()))
          .toList();
    }
  }
}
