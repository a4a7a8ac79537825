package dev.streamfit.proxy.segment;

import dev.streamfit.adapt.Excerpt;
import dev.streamfit.adapt.Outline;
import dev.streamfit.io.Source;
import dev.streamfit.io.StreamfitException;
import dev.streamfit.io.StreamfitException.Kind;
import dev.streamfit.picture.CodedFrame;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An origin's MPEG-TS segment. Every stream but the video is carried over as it is. */
public final class TsCut extends OriginCut {
  /**
   * Encoded sound ends this many packets early, and the next segment, which hears what follows, has
   * them.
   */
  private static final double HELD_BACK_PACKETS = 3.5;

  private static final int SAMPLE_AES_H264 = 0xdb;

  private final TransportStream stream;
  private final Program program;
  private final Program.Elementary video;
  private final List<Unit> stored;

  public TsCut(String name, byte[] bytes, Place place) {
    super(name, bytes.length, place);
    stream = new TransportStream(name, bytes, null);
    program = stream.program();
    boolean encrypted = program.streams().stream().anyMatch(each -> each.type() == SAMPLE_AES_H264);
    video =
        program
            .video()
            .orElseThrow(
                () ->
                    new StreamfitException(
                        Kind.UNSUPPORTED,
                        name
                            + (encrypted
                                ? ": is encrypted (DRM)"
                                : ": has no video that can be decoded")));
    stored = stream.units(video);
    if (stored.isEmpty()) {
      throw new StreamfitException(Kind.UNSUPPORTED, name + ": has no pictures");
    }
  }

  public static boolean recognises(byte[] bytes) {
    return TransportStream.recognises(bytes);
  }

  @Override
  List<Unit> stored() {
    return stored;
  }

  @Override
  List<Unit> storedBefore() {
    return place().previous().stream()
        .flatMap(bytes -> earlier(bytes).units(video).stream())
        .toList();
  }

  private TransportStream earlier(byte[] bytes) {
    return new TransportStream(name(), bytes, stored.get(0).timeUs);
  }

  @Override
  byte[] preamble() {
    return new byte[0];
  }

  @Override
  byte[] videoAlone(List<Unit> frames, long byUs) {
    return rewrite(
        List.of(video),
        frames.stream().map(frame -> Pes.of(video.pid(), Pes.VIDEO_STREAM, frame)).toList(),
        byUs);
  }

  private byte[] rewrite(List<Program.Elementary> streams, List<Pes> payloads, long byUs) {
    Program some = program.with(streams);
    return new TsWriter(some, Counters.forSegment(0, some), ClockReference.USUAL)
        .write(payloads.stream().map(each -> each.shifted(byUs)).toList());
  }

  @Override
  boolean isH264() {
    return video.type() == Program.H264;
  }

  @Override
  boolean isKey(Unit frame) {
    List<byte[]> nals = Nals.fromAnnexB(frame.data);
    // Not every packager sets the random access flag, but all send a key frame's parameter sets.
    return switch (video.type()) {
      case Program.H264 ->
          nals.stream().anyMatch(nal -> Nals.type(nal) == Nals.IDR)
              || (frame.key && nals.stream().anyMatch(nal -> Nals.type(nal) == Nals.SPS));
      case Program.H265 -> nals.stream().anyMatch(nal -> (nal[0] >> 1 & 0x38) == 16);
      default -> frame.key || nals.stream().anyMatch(nal -> nal[0] == (byte) 0xb3);
    };
  }

  @Override
  int audioKbps(double totalKbps) {
    List<Pes> sound =
        stream.payloads(program.streams().stream().filter(Program.Elementary::isAudio).toList());
    long packets =
        new TsWriter(program, stream.counters(), ClockReference.USUAL).packetCount(sound);
    return audioKbps(packets * TransportStream.PACKET_BYTES * 0.008 / seconds(), totalKbps);
  }

  @Override
  Packer packer(@Nullable Rendition rendition, int audioKbps) {
    Optional<Program.Elementary> encoded =
        program.audio().filter(audio -> audioKbps > 0 && !stream.units(audio).isEmpty());
    List<Program.Elementary> copied =
        program.streams().stream()
            .filter(each -> !each.isVideo() && !(each.isAudio() && encoded.isPresent()))
            .toList();
    List<Pes> others = new ArrayList<>(stream.payloads(copied));
    List<Program.Elementary> streams = new ArrayList<>();
    for (Program.Elementary each : program.streams()) {
      if (each.equals(video)) {
        streams.add(each.as(Program.H264));
      } else if (encoded.equals(Optional.of(each))) {
        streams.add(each.as(Program.AAC));
        others.addAll(encodeSound(each, audioKbps));
        others.sort(Comparator.comparingLong(payload -> payload.orderUs));
      } else if (copied.contains(each)) {
        streams.add(each);
      }
    }
    Program written = program.with(streams);
    boolean amongOrigins = rendition == null || rendition.treatment() == Rendition.Treatment.TRIM;
    long delayUs =
        place().chained()
            ? DecodeTimes.REORDER_FRAMES * frameUs()
            : startUs() - stored.get(0).decodeUs;
    return new TsPacker(
        written,
        amongOrigins ? stream.counters() : Counters.forSegment(place().number(), written),
        others,
        coded -> DecodeTimes.likeSource(coded, delayUs, frameUs()),
        frames -> amongOrigins ? stream.clockFor(frames) : ClockReference.USUAL);
  }

  private List<Pes> encodeSound(Program.Elementary audio, int audioKbps) {
    long shiftUs = Footage.shiftFor(startUs());
    List<Program.Elementary> both = List.of(video, audio);
    List<Pes> payloads = new ArrayList<>();
    List<byte[]> previous = place().previous();
    if (!previous.isEmpty()) {
      payloads.addAll(earlier(previous.get(previous.size() - 1)).payloads(List.of(audio)));
    }
    payloads.addAll(stream.payloads(both));
    Source source = Source.of(name(), rewrite(both, payloads, -shiftUs));
    Outline.Sound format =
        new Outline(source)
            .sound()
            .orElseThrow(
                () -> new StreamfitException(Kind.BAD_INPUT, name() + ": its sound is damaged"))
            .encodedAt(audioKbps * 1000L);
    Excerpt all = new Excerpt(source, 0, Long.MAX_VALUE);
    TreeSet<Long> timesUs =
        all.sound().stream().map(CodedFrame::timeUs).collect(Collectors.toCollection(TreeSet::new));
    long packetUs = new Clock(format.sampleRateHz()).toUs(AacConfig.SAMPLES_PER_FRAME);
    long ownUs = stream.units(audio).get(0).timeUs - shiftUs - packetUs / 4;
    // Neighbours put their common boundary at the same packet of the source: the earlier one's
    // last.
    Long previousLastUs = timesUs.lower(ownUs);
    long fromUs =
        previousLastUs == null ? ownUs : previousLastUs - Math.round(HELD_BACK_PACKETS * packetUs);
    long toUs =
        place().last() || timesUs.isEmpty()
            ? Long.MAX_VALUE
            : timesUs.last() - Math.round(HELD_BACK_PACKETS * packetUs);
    List<Unit> sound =
        all.aac(audioKbps * 1000L, -shiftUs).stream()
            .filter(frame -> frame.timeUs() >= fromUs && frame.timeUs() < toUs)
            .map(frame -> Unit.of(frame).shifted(shiftUs))
            .toList();
    return TsPacker.sound(
        audio.pid(), AacConfig.lowComplexity(format.sampleRateHz(), format.channels()), sound);
  }
}
