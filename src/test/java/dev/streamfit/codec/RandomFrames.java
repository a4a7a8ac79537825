package dev.streamfit.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** H.264-shaped frames with random content, in the order in which x264 codes a B-pyramid. */
public final class RandomFrames {
  public static final long FRAME_US = 40_000;

  private RandomFrames() {}

  /** A NAL unit with no zero byte, so that it needs no escaping. */
  public static byte[] nal(int type, int bytes, Random random) {
    ByteWriter nal = new ByteWriter().u8(type);
    random.ints(bytes, 6, 256).forEach(nal::u8);
    return nal.toArray();
  }

  /** A key frame and so many groups of four. */
  public static List<CodedFrame> video(long seed, int groups, long startUs) {
    Random random = new Random(seed);
    List<CodedFrame> frames = new ArrayList<>();
    int[] shownOffsets = {3, 0, -2, -1};
    for (int index = 0; index <= 4 * groups; index++) {
      long timeUs = startUs + FRAME_US * (index == 0 ? 0 : index + shownOffsets[(index - 1) % 4]);
      byte[] slice =
          nal(
              index == 0 ? NalUnits.IDR : 1,
              1 + random.nextInt(random.nextInt(8) == 0 ? 70_000 : 400),
              random);
      frames.add(
          new CodedFrame(timeUs, 0, FRAME_US, index == 0, NalUnits.toAnnexB(List.of(slice))));
    }
    return frames;
  }

  public static void assertDecodable(List<CodedFrame> frames) {
    assertThat(frames).extracting(CodedFrame::decodeUs).isSorted().doesNotHaveDuplicates();
    assertThat(frames).allMatch(frame -> frame.decodeUs() <= frame.timeUs());
  }
}
