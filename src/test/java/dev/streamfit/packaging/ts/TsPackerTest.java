package dev.streamfit.packaging.ts;

import static dev.streamfit.codec.RandomFrames.FRAME_US;
import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.RandomFrames;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.ByteWriter;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class TsPackerTest {
  private static final TsProgram.ElementaryStream VIDEO =
      new TsProgram.ElementaryStream(TsProgram.H264, 0x100);
  private static final TsProgram.ElementaryStream AUDIO =
      new TsProgram.ElementaryStream(TsProgram.AAC, 0x101);
  private static final TsProgram PROGRAM =
      new TsProgram(1, 0x1000, new byte[0], List.of(VIDEO, AUDIO));
  private static final AacConfig AAC = AacConfig.lowComplexity(48_000, 2);

  private static List<CodedFrame> audio(long startUs, int frames) {
    return IntStream.range(0, frames)
        .mapToObj(index -> startUs + index * 64_000L / 3)
        .map(timeUs -> new CodedFrame(timeUs, timeUs, 0, true, new byte[170]))
        .toList();
  }

  private static TsPacker packer(long number, long startUs) {
    return new TsPacker(
        PROGRAM,
        ContinuityCounters.forSegment(number, PROGRAM),
        TsPacker.audioPackets(AUDIO.pid(), AAC, audio(startUs, 40)),
        video -> DecodeTimes.withDelay(video, 2 * FRAME_US),
        frames -> PcrClock.DEFAULT);
  }

  /** The last start is just before the 33-bit clock wraps. */
  @Property(seed = "1", tries = 40)
  void framesComeBackWithTheirTimesAndBytes(
      @ForAll long seed, @ForAll @IntRange(max = 8) int groups, @ForAll boolean wraps) {
    long startUs = wraps ? 95_443_600_000L : 10_000_000;
    List<CodedFrame> video = RandomFrames.video(seed, groups, startUs);
    TsReader reader = new TsReader("segment", packer(3, startUs).pack(video), startUs);
    List<CodedFrame> read = reader.frames(VIDEO);
    assertThat(read)
        .extracting(CodedFrame::timeUs)
        .isEqualTo(video.stream().map(CodedFrame::timeUs).toList());
    assertThat(read)
        .extracting(CodedFrame::key)
        .isEqualTo(video.stream().map(CodedFrame::key).toList());
    assertThat(read)
        .extracting(CodedFrame::data)
        .containsExactlyElementsOf(
            video.stream().map(frame -> NalUnits.withDelimiter(frame.data())).toList());
    RandomFrames.assertDecodable(read);
    assertThat(CodedFrame.totalBytes(reader.frames(AUDIO))).isEqualTo(40 * (7 + 170));
  }

  @Property(seed = "2", tries = 40)
  void continuityCountersRunOnAcrossSegmentsMadeApart(
      @ForAll long seed, @ForAll @IntRange(max = 1000) int number) {
    ByteWriter joined = new ByteWriter();
    for (int segment = number; segment < number + 3; segment++) {
      joined.put(
          packer(segment, 10_000_000).pack(RandomFrames.video(seed + segment, 3, 10_000_000)));
    }
    ByteBuffer stream = ByteBuffer.wrap(joined.toArray());
    Map<Integer, Integer> counters = new HashMap<>();
    for (int at = 0; at < stream.limit(); at += 188) {
      assertThat(stream.get(at)).isEqualTo((byte) 0x47);
      int counter = stream.get(at + 3) & 0xf;
      Integer previous = counters.put(stream.getShort(at + 1) & 0x1fff, counter);
      assertThat(counter).isEqualTo(previous == null ? counter : (previous + 1) % 16);
    }
    assertThat(counters).containsOnlyKeys(0, 0x1000, 0x100, 0x101);
  }

  @Property(seed = "3", tries = 40)
  void roomIsExactlyWhatTheSegmentHolds(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 8) int groups) {
    TsPacker packer = packer(0, 10_000_000);
    int bytes = packer.pack(RandomFrames.video(seed, groups, 10_000_000)).length;
    assertThat(packer.videoBytes())
        .isLessThanOrEqualTo(packer.roomBytes(bytes, 0))
        .isGreaterThan(packer.roomBytes(bytes - 1, 0));
  }

  @Test
  void holeInTheAudioStartsANewPacket() {
    List<CodedFrame> audio =
        Stream.concat(audio(0, 3).stream(), audio(200_000, 20).stream()).toList();
    assertThat(TsPacker.audioPackets(AUDIO.pid(), AAC, audio))
        .extracting(pes -> pes.orderUs() / 1000)
        .containsExactly(0L, 200L, 562L);
  }
}
