package dev.streamfit.packaging.mp4;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.codec.CodecConfig;
import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.DecodeTimes;
import dev.streamfit.codec.RandomFrames;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.picture.Timescale;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class Mp4PackerTest {
  private static final Size SIZE = new Size(640, 360);
  private static final Rendition RENDITION =
      new Rendition(Rendition.Treatment.ENCODE, SIZE, 1, new Ratio(25, 1), Ratio.ONE, 0, 0);
  private static final CodecConfig CONFIG =
      AvcConfig.of(List.of(new byte[] {0x67, 100, 0, 30, 1}, new byte[] {0x68, 1}));
  private static final Mp4Track VIDEO = Mp4Track.video(1, Timescale.MPEG, RENDITION, CONFIG);

  private static Mp4Reader.Contents read(byte[] segment, Mp4Track... tracks) {
    return new Mp4Reader("init", new Mp4Writer(List.of(tracks)).init()).read(segment, 0);
  }

  @Property(seed = "1", tries = 40)
  void framesComeBackWithTheirTimesAndBytes(
      @ForAll long seed,
      @ForAll @IntRange(max = 8) int groups,
      @ForAll @IntRange(max = 2_000_000_000) int startSeconds) {
    List<CodedFrame> video = RandomFrames.video(seed, groups, 1_000_000L * startSeconds);
    Mp4Reader.Contents contents = read(Mp4Packer.ofVideoAlone(RENDITION, 7).pack(video), VIDEO);
    List<CodedFrame> read = contents.of(VIDEO);
    assertThat(contents.sequenceNumber()).isEqualTo(7);
    assertThat(read)
        .extracting(CodedFrame::timeUs)
        .isEqualTo(video.stream().map(CodedFrame::timeUs).toList());
    assertThat(read)
        .extracting(CodedFrame::key)
        .isEqualTo(video.stream().map(CodedFrame::key).toList());
    assertThat(read)
        .extracting(frame -> NalUnits.toAnnexB(NalUnits.fromLengths(frame.data(), 4)))
        .containsExactlyElementsOf(video.stream().map(CodedFrame::data).toList());
    RandomFrames.assertDecodable(read);
  }

  @Property(seed = "2", tries = 40)
  void roomIsWhatTheSegmentHoldsWithinAFewBytes(
      @ForAll long seed, @ForAll @IntRange(max = 30) int groups) {
    List<CodedFrame> video = RandomFrames.video(seed, groups, 0);
    Mp4Packer packer = Mp4Packer.ofVideoAlone(RENDITION, 1);
    int bytes = packer.pack(video).length;
    assertThat(packer.roomBytes(bytes, video.size()) - packer.videoBytes()).isBetween(-8L, 0L);
  }

  @Test
  void lastFrameEndsWhereTheSourceDoesAndARetryStartsAfresh() {
    Mp4Packer packer = Mp4Packer.ofVideoAlone(RENDITION, 1);
    RandomFrames.video(1, 5, 0).forEach(packer::write);
    packer.clear();
    RandomFrames.video(2, 1, 0).forEach(packer::write);
    packer.endAt(250_000);
    assertThat(read(packer.pack(), VIDEO).of(VIDEO))
        .hasSize(5)
        .extracting(CodedFrame::durationUs)
        .containsExactly(40_000L, 40_000L, 40_000L, 40_000L, 90_000L);
  }

  @Test
  void audioAndEventsAreCarriedOver() {
    Mp4Track audio = Mp4Track.aac(2, AacConfig.lowComplexity(48_000, 2));
    CodedFrame sample = new CodedFrame(64_000, 64_000, 21_333, true, new byte[] {1, 2, 3});
    Box event = new Box("emsg", 0, ByteBuffer.wrap(new byte[] {4, 5}));
    Mp4Reader.Contents others =
        new Mp4Reader.Contents(Map.of(2, List.of(sample)), List.of(event), 1);
    byte[] segment =
        new Mp4Packer(RENDITION.codec(), new Mp4Writer(List.of(VIDEO, audio)), VIDEO, others)
            .pack(RandomFrames.video(1, 1, 0));
    Mp4Reader.Contents read = read(segment, VIDEO, audio);
    assertThat(read.of(audio)).usingRecursiveComparison().isEqualTo(List.of(sample));
    assertThat(read.events()).containsExactly(event);
  }

  @Test
  void initSegmentStatesTheConfiguration() {
    Mp4Track read = new Mp4Reader("init", new Mp4Writer(List.of(VIDEO)).init()).video();
    assertThat(read.avcConfig().orElseThrow().codec()).isEqualTo("avc1.64001e");
    assertThat(read.editTicks()).isEqualTo(7200);
  }

  @Test
  void reorderedFrameAfterAPause_doesNotReachPastTheSegment() {
    // In decoding order: a key frame, a P frame after five seconds, and two B frames from before
    // the pause.
    List<CodedFrame> frames =
        LongStream.of(0, 5_000_000, 40_000, 80_000)
            .mapToObj(timeUs -> new CodedFrame(timeUs, timeUs, 40_000, timeUs == 0, new byte[1]))
            .toList();
    List<CodedFrame> paused = List.of(frames.get(0), frames.get(2), frames.get(1), frames.get(3));

    for (List<CodedFrame> order : List.of(frames, paused)) {
      List<CodedFrame> timed =
          DecodeTimes.endingAt(DecodeTimes.withDelay(order, 80_000), 5_100_000);
      assertThat(
              timed.stream()
                  .mapToLong(frame -> frame.timeUs() + frame.durationUs())
                  .max()
                  .orElseThrow())
          .isBetween(5_000_000L, 5_100_000L);
      assertThat(timed)
          .allMatch(frame -> frame.decodeUs() <= frame.timeUs())
          .extracting(CodedFrame::decodeUs)
          .isSorted()
          .doesNotHaveDuplicates();
    }
  }
}
