package dev.streamfit.media.encode;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.media.Ffmpeg;
import dev.streamfit.media.Packet;
import dev.streamfit.media.Track;
import dev.streamfit.media.read.Decoder;
import dev.streamfit.media.read.Demuxer;
import dev.streamfit.media.read.StoredFrames;
import dev.streamfit.picture.Ratio;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a part of an audio track as AAC, so that parts which are made apart join without a click:
 * their packets lie on one grid, and each encoder hears what comes before and after its part.
 */
public final class AudioWindowEncoder {
  private static final long MARGIN_US = 300_000;

  /** The first frames after a seek, or at the start, may be trimmed. */
  private static final int ANCHOR_FRAME = 2;

  /** Matroska rounds times to a millisecond. */
  private static final double ROUNDING_SECONDS = 0.0012;

  /** Vorbis frames vary in length, by multiples of this. */
  private static final int VORBIS_STEP = 64;

  private AudioWindowEncoder() {}

  /**
   * The packets that start from {@code fromUs} up to, but not at, {@code toUs}, from a demuxer that
   * has not been read.
   *
   * @param gridUs a time on the grid, unless the source's own frames make one
   */
  public static List<CodedFrame> encode(
      Demuxer demuxer, Track track, AacFormat format, long fromUs, long toUs, long gridUs) {
    List<AVFrame> decoded = new ArrayList<>();
    List<CodedFrame> packets = new ArrayList<>();
    try (Decoder decoder = new Decoder(demuxer, track, 1);
        AacEncoder encoder = new AacEncoder(format)) {
      Consumer<@Nullable Packet> decode =
          packet -> decoder.decodeAudio(packet, frame -> decoded.add(avutil.av_frame_clone(frame)));
      long firstUs = 0;
      try (Packet first = StoredFrames.next(demuxer, track.index())) {
        if (first != null) {
          firstUs = first.timeUs();
          if (firstUs >= fromUs - MARGIN_US && firstUs - MARGIN_US < toUs) {
            decode.accept(first);
          }
        }
      }
      StoredFrames.forEach(
          demuxer,
          track,
          fromUs - MARGIN_US,
          Math.min(toUs, Long.MAX_VALUE - MARGIN_US) + MARGIN_US,
          decode);
      decode.accept(null);
      if (decoded.isEmpty()) {
        return List.of();
      }
      Ratio sample = new Ratio(1, decoded.get(0).sample_rate());
      place(decoded, track, demuxer.timeBase(track.index()), firstUs);
      decoded.add(0, silenceFromGrid(decoded, format, gridUs));
      Consumer<Packet> sink = packet -> packets.add(StoredFrames.coded(packet));
      decoded.forEach(frame -> encoder.encode(frame, sample, sink));
      encoder.finish(sink);
    } finally {
      decoded.forEach(avutil::av_frame_free);
    }
    return packets.stream()
        .filter(packet -> packet.timeUs() >= fromUs && packet.timeUs() < toUs)
        .toList();
  }

  /** Restamps the frames in samples, undoing the rounding of a coarse clock. */
  private static void place(
      List<AVFrame> decoded, Track track, Ratio timeBase, long firstPacketUs) {
    Ratio sample = new Ratio(1, decoded.get(0).sample_rate());
    long following = 0;
    for (AVFrame frame : decoded) {
      long ticks = frame.best_effort_timestamp();
      frame.pts(
          ticks == avutil.AV_NOPTS_VALUE
              ? following
              : Ffmpeg.toTicks(Ffmpeg.toUs(ticks, timeBase), sample));
      following = frame.pts() + frame.nb_samples();
    }
    AVFrame anchor = anchor(decoded);
    if (timeBase.value() > 2 * sample.value()) {
      long step = track.codec().equals("vorbis") ? VORBIS_STEP : anchor.nb_samples();
      long off =
          Math.floorMod(anchor.pts() - Ffmpeg.toTicks(firstPacketUs, sample) + step / 2, step)
              - step / 2;
      anchor.pts(anchor.pts() - (Math.abs(off) * sample.value() <= ROUNDING_SECONDS ? off : 0));
    }
    for (int index = Math.min(ANCHOR_FRAME, decoded.size() - 1) - 1; index >= 0; index--) {
      decoded.get(index).pts(decoded.get(index + 1).pts() - decoded.get(index).nb_samples());
    }
  }

  private static AVFrame anchor(List<AVFrame> decoded) {
    return decoded.get(Math.min(ANCHOR_FRAME, decoded.size() - 1));
  }

  /** Silence from a line of the grid up to the first frame. */
  private static AVFrame silenceFromGrid(List<AVFrame> decoded, AacFormat format, long gridUs) {
    AVFrame first = decoded.get(0);
    long rateHz = first.sample_rate();
    // The fewest source samples that make a whole number of packets.
    long period =
        AacEncoder.SAMPLES_PER_PACKET
            * (long) new Ratio((int) rateHz, format.sampleRateHz()).numerator();
    long line =
        anchor(decoded).nb_samples() % period == 0
            ? anchor(decoded).pts()
            : Ffmpeg.toTicks(gridUs, new Ratio(1, (int) rateHz));
    int count = (int) (1 + Math.floorMod(first.pts() - line - 1, period));
    AVFrame silence = avutil.av_frame_alloc();
    avutil.av_channel_layout_copy(silence.ch_layout(), first.ch_layout());
    silence
        .format(first.format())
        .sample_rate(first.sample_rate())
        .nb_samples(count)
        .pts(first.pts() - count);
    Ffmpeg.check(avutil.av_frame_get_buffer(silence, 0), "allocate sound");
    avutil.av_samples_set_silence(
        silence.extended_data(), 0, count, first.ch_layout().nb_channels(), first.format());
    return silence;
  }
}
