package dev.streamfit.packaging.source;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.io.Failures;
import dev.streamfit.packaging.ts.Pes;
import dev.streamfit.packaging.ts.TsPacker;
import dev.streamfit.packaging.ts.TsProgram;
import dev.streamfit.packaging.ts.TsProgram.ElementaryStream;
import dev.streamfit.packaging.ts.TsReader;
import dev.streamfit.packaging.ts.TsWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Separate AAC in MPEG-TS. Other streams, such as ID3, are carried over. */
final class TsSoundSegment extends SoundSegment {
  private final TsReader stream;
  private final ElementaryStream audio;
  private final long number;
  private final SegmentSound sound;

  TsSoundSegment(String name, byte[] bytes, PlaylistPosition position) {
    stream = new TsReader(name, bytes, null);
    number = position.number();
    List<ElementaryStream> media =
        stream.program().streams().stream()
            .filter(each -> each.isAudio() || each.isVideo())
            .toList();
    if (media.size() != 1
        || media.get(0).type() != TsProgram.AAC
        || stream.frames(media.get(0)).isEmpty()) {
      throw Failures.unsupported(name, "is not one track of AAC alone");
    }
    audio = media.get(0);
    long startUs = stream.frames(audio).get(0).timeUs();
    sound =
        ofAdts(
            name, bytes, position, each -> adts(new TsReader(name, each, startUs).frames(audio)));
  }

  /** A frame may go on in the next PES packet. */
  private static Optional<AdtsStream> adts(List<CodedFrame> packets) {
    ByteWriter joined = new ByteWriter();
    NavigableMap<Integer, Long> timesUs = new TreeMap<>();
    for (CodedFrame packet : packets) {
      timesUs.put(joined.size(), packet.timeUs());
      joined.put(packet.data());
    }
    return AdtsStream.read(joined.toArray(), timesUs);
  }

  @Override
  public String contentType() {
    return "video/mp2t";
  }

  @Override
  SegmentSound sound() {
    return sound;
  }

  @Override
  byte[] pack(List<CodedFrame> frames, int kbps) {
    TsProgram program = stream.program();
    List<Pes> payloads = new ArrayList<>(TsPacker.audioPackets(audio.pid(), config(kbps), frames));
    payloads.addAll(
        stream.payloads(program.streams().stream().filter(each -> !each.isAudio()).toList()));
    payloads.sort(Comparator.comparingLong(Pes::orderUs));
    return TsWriter.segment(program, number, payloads);
  }
}
