package dev.streamfit.packaging.source;

import static dev.streamfit.picture.BitRate.KILOBITS_PER_BYTE;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.Failures;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.media.TsOverhead;
import dev.streamfit.packaging.Packer;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.ts.ContinuityCounters;
import dev.streamfit.packaging.ts.PcrClock;
import dev.streamfit.packaging.ts.Pes;
import dev.streamfit.packaging.ts.TsPacker;
import dev.streamfit.packaging.ts.TsProgram;
import dev.streamfit.packaging.ts.TsProgram.ElementaryStream;
import dev.streamfit.packaging.ts.TsReader;
import dev.streamfit.packaging.ts.TsWriter;
import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Timescale;
import dev.streamfit.transcode.plan.AudioPolicy;
import dev.streamfit.transcode.probe.SourceInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An origin's MPEG-TS segment. Every stream but the video is carried over as it is. */
public final class TsSegment extends OriginSegment {

  private static final int SAMPLE_AES_H264 = 0xdb;
  private static final byte MPEG2_SEQUENCE_HEADER = (byte) 0xb3;

  private final TsReader stream;
  private final TsProgram program;
  private final ElementaryStream video;
  private final List<CodedFrame> stored;

  public TsSegment(String name, byte[] bytes, PlaylistPosition position) {
    super(name, bytes.length, position);
    stream = new TsReader(name, bytes, null);
    program = stream.program();
    boolean encrypted = program.streams().stream().anyMatch(each -> each.type() == SAMPLE_AES_H264);
    String fault = encrypted ? "is encrypted (DRM)" : "has no video that can be decoded";
    video = program.video().orElseThrow(() -> Failures.unsupported(name, fault));
    stored = stream.frames(video);
    if (stored.isEmpty()) {
      throw Failures.unsupported(name, "has no pictures");
    }
  }

  public static boolean recognises(byte[] bytes) {
    return TsReader.recognises(bytes);
  }

  @Override
  List<CodedFrame> stored() {
    return stored;
  }

  @Override
  List<CodedFrame> storedBefore() {
    return position().previous().stream()
        .flatMap(bytes -> parseEarlier(bytes).frames(video).stream())
        .toList();
  }

  private TsReader parseEarlier(byte[] bytes) {
    return new TsReader(name(), bytes, stored.get(0).timeUs());
  }

  @Override
  public byte[] videoInit() {
    return new byte[0];
  }

  @Override
  byte[] videoAlone(List<CodedFrame> frames, long byUs) {
    return rewrite(
        List.of(video),
        frames.stream().map(frame -> Pes.of(video.pid(), Pes.VIDEO_STREAM, frame)).toList(),
        byUs);
  }

  private byte[] rewrite(List<ElementaryStream> streams, List<Pes> payloads, long byUs) {
    return TsWriter.standalone(
        program.with(streams), payloads.stream().map(each -> each.shifted(byUs)).toList());
  }

  @Override
  public boolean isH264() {
    return video.type() == TsProgram.H264;
  }

  @Override
  boolean isKey(CodedFrame frame) {
    List<byte[]> nals = NalUnits.fromAnnexB(frame.data());
    // Not every packager sets the random access flag, but all send a key frame's parameter sets.
    return switch (video.type()) {
      case TsProgram.H264 ->
          NalUnits.first(nals, NalUnits.IDR).isPresent()
              || (frame.key() && NalUnits.first(nals, NalUnits.SPS).isPresent());
      // H.265's random access pictures have the types 16 to 23.
      case TsProgram.H265 -> nals.stream().anyMatch(nal -> (nal[0] >> 1 & 0x38) == 16);
      default -> frame.key() || nals.stream().anyMatch(nal -> nal[0] == MPEG2_SEQUENCE_HEADER);
    };
  }

  @Override
  public int audioKbps(double totalKbps) {
    List<Pes> audio =
        stream.payloads(program.streams().stream().filter(ElementaryStream::isAudio).toList());
    long packets = new TsWriter(program, stream.counters(), PcrClock.DEFAULT).packetCount(audio);
    return AudioPolicy.ORIGIN_STREAM.renditionKbps(
        packets * TsOverhead.PACKET_BYTES * KILOBITS_PER_BYTE / seconds(), totalKbps);
  }

  @Override
  public Packer packer(@Nullable Rendition rendition, int audioKbps) {
    Optional<ElementaryStream> encoded =
        program.audio().filter(audio -> audioKbps > 0 && !stream.frames(audio).isEmpty());
    List<ElementaryStream> copied =
        program.streams().stream()
            .filter(each -> !each.isVideo() && !(each.isAudio() && encoded.isPresent()))
            .toList();
    List<Pes> others = new ArrayList<>(stream.payloads(copied));
    List<ElementaryStream> streams = new ArrayList<>();
    for (ElementaryStream each : program.streams()) {
      if (each.equals(video)) {
        streams.add(each.as(TsProgram.H264));
      } else if (encoded.equals(Optional.of(each))) {
        streams.add(each.as(TsProgram.AAC));
        others.addAll(encodeAudio(each, audioKbps));
        others.sort(Comparator.comparingLong(Pes::orderUs));
      } else if (copied.contains(each)) {
        streams.add(each);
      }
    }
    TsProgram written = program.with(streams);
    boolean joinsOriginSegments =
        rendition == null || rendition.treatment() == Rendition.Treatment.COPY_IF_FITS;
    long delayUs =
        position().dependent()
            ? DecodeTimes.REORDER_FRAMES * frameUs()
            : startUs() - stored.get(0).decodeUs();
    return new TsPacker(
        written,
        joinsOriginSegments
            ? stream.counters()
            : ContinuityCounters.forSegment(position().number(), written),
        others,
        coded -> DecodeTimes.likeSource(coded, delayUs, frameUs()),
        frames -> joinsOriginSegments ? stream.pcrClockFor(frames) : PcrClock.DEFAULT);
  }

  private List<Pes> encodeAudio(ElementaryStream audio, int audioKbps) {
    long shiftUs = EngineInput.shiftFor(startUs());
    List<ElementaryStream> both = List.of(video, audio);
    List<Pes> payloads = new ArrayList<>();
    List<byte[]> previous = position().previous();
    if (!previous.isEmpty()) {
      try {
        payloads.addAll(parseEarlier(previous.get(previous.size() - 1)).payloads(List.of(audio)));
      } catch (StreamfitException damaged) {
        // It is needed only for a clean join.
      }
    }
    payloads.addAll(stream.payloads(both));
    Source source = Source.of(name(), rewrite(both, payloads, -shiftUs));
    SourceInfo.Audio format =
        SourceInfo.read(source)
            .audio()
            .orElseThrow(() -> Failures.badInput(name(), "its sound is damaged"))
            .encodedAt(audioKbps * 1000L);
    StoredWindow all = new StoredWindow(source, 0, Long.MAX_VALUE);
    TreeSet<Long> timesUs =
        all.audio().stream().map(CodedFrame::timeUs).collect(Collectors.toCollection(TreeSet::new));
    long packetUs = new Timescale(format.sampleRateHz()).toUs(AacConfig.SAMPLES_PER_FRAME);
    long ownUs = stream.frames(audio).get(0).timeUs() - shiftUs - packetUs / 4;
    TimeWindow share =
        SegmentSound.share(
            timesUs.lower(ownUs),
            ownUs,
            position().last() || timesUs.isEmpty() ? null : timesUs.last(),
            packetUs);
    List<CodedFrame> encoded =
        all.aac(audioKbps * 1000L, -shiftUs).stream()
            .filter(frame -> share.includes(frame.timeUs()))
            .map(frame -> frame.shifted(shiftUs))
            .toList();
    return TsPacker.audioPackets(
        audio.pid(), AacConfig.lowComplexity(format.sampleRateHz(), format.channels()), encoded);
  }
}
