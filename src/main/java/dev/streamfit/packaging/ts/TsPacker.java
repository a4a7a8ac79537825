package dev.streamfit.packaging.ts;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.packaging.Packer;
import dev.streamfit.picture.Timescale;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Packs H.264 and the segment's other streams as MPEG-TS. */
public final class TsPacker extends Packer {
  /** Keeps an audio PES packet within what the smallest decoders buffer. A chosen value. */
  private static final int MAX_AUDIO_PES_BYTES = 6000;

  private final TsProgram program;
  private final ContinuityCounters counters;
  private final Function<List<Pes>, PcrClock> clockFor;
  private final TsWriter writer;
  private final int videoPid;
  private final List<Pes> others;
  private final long otherBytes;
  private final UnaryOperator<List<CodedFrame>> decodeTimes;

  public TsPacker(
      TsProgram program,
      ContinuityCounters counters,
      List<Pes> others,
      UnaryOperator<List<CodedFrame>> decodeTimes,
      Function<List<Pes>, PcrClock> clockFor) {
    this.program = program;
    this.counters = counters;
    this.clockFor = clockFor;
    writer = new TsWriter(program, counters, PcrClock.DEFAULT);
    videoPid = program.video().orElseThrow().pid();
    this.others = others;
    otherBytes = writer.write(others).length;
    this.decodeTimes = decodeTimes;
  }

  /** Raw AAC frames, several to a PES packet. */
  public static List<Pes> audioPackets(int pid, AacConfig config, List<CodedFrame> frames) {
    List<Pes> packets = new ArrayList<>();
    for (int at = 0; at < frames.size(); ) {
      CodedFrame first = frames.get(at);
      ByteWriter joined = new ByteWriter();
      boolean joins = true;
      while (joins) {
        CodedFrame frame = frames.get(at++);
        joined.put(config.toAdts(frame.data()));
        // Only the first frame is stamped, so a hole in the timeline needs a new packet.
        long frameUs = new Timescale(config.sampleRateHz()).toUs(AacConfig.SAMPLES_PER_FRAME);
        joins =
            at < frames.size()
                && frames.get(at).timeUs() - frame.timeUs() < frameUs * 3 / 2
                && frames.get(at).timeUs() - first.timeUs() < TsOverhead.AUDIO_PES_US
                && joined.size() < MAX_AUDIO_PES_BYTES;
      }
      packets.add(Pes.of(pid, Pes.AUDIO_STREAM, first.withData(joined.toArray())));
    }
    return packets;
  }

  @Override
  public long stepBytes() {
    return (long) ContinuityCounters.CYCLE * TsOverhead.PACKET_BYTES;
  }

  @Override
  public long roomBytes(long totalBytes, int frames) {
    return writer.videoRoomPackets(totalBytes, otherBytes) * TsOverhead.PACKET_BYTES;
  }

  @Override
  public long videoBytes() {
    return writer.packetCount(payloads()) * TsOverhead.PACKET_BYTES;
  }

  private List<Pes> payloads() {
    return decodeTimes.apply(video()).stream()
        .map(
            frame ->
                Pes.of(
                    videoPid,
                    Pes.VIDEO_STREAM,
                    frame.withData(NalUnits.withDelimiter(frame.data()))))
        .toList();
  }

  @Override
  public byte[] pack() {
    List<Pes> all = new ArrayList<>();
    List<Pes> frames = payloads();
    int other = 0;
    for (Pes frame : frames) {
      // The key frame comes first, since it carries the clock.
      while (!all.isEmpty()
          && other < others.size()
          && others.get(other).orderUs() <= frame.orderUs()) {
        all.add(others.get(other++));
      }
      all.add(frame);
    }
    all.addAll(others.subList(other, others.size()));
    return new TsWriter(program, counters, clockFor.apply(frames)).write(all);
  }
}
