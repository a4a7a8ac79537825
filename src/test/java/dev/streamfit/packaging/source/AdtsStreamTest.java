package dev.streamfit.packaging.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.aac.AacConfig;
import dev.streamfit.io.ByteWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class AdtsStreamTest {
  private static final AacConfig CONFIG = AacConfig.lowComplexity(32_000, 2);

  @Test
  void framesAreFoundPastTagsAndDamage_andTimedFromTheStampBeforeTheirStart() {
    byte[] frame = CONFIG.toAdts(new byte[] {1, 2, 3});
    byte[] tagAroundAFrame =
        new ByteWriter().text("ID3").u8(4, 0, 0).u32(frame.length).put(frame).toArray();
    byte[] bytes =
        new ByteWriter()
            .put(frame)
            .put(frame)
            .put(tagAroundAFrame)
            .u8(0xff, 7)
            .put(frame)
            .put(Arrays.copyOf(frame, 9))
            .toArray();

    // The second stamp comes in the middle of the second frame.
    AdtsStream stream =
        AdtsStream.read(bytes, new TreeMap<>(Map.of(0, 1000L, 15, 500_000L))).orElseThrow();

    assertThat(stream.config().bytes()).isEqualTo(CONFIG.bytes());
    assertThat(stream.frames())
        .extracting(CodedFrame::timeUs)
        .containsExactly(1000L, 33_000L, 500_000L);
    assertThat(stream.frames())
        .allSatisfy(each -> assertThat(each.data()).containsExactly(1, 2, 3));
  }

  @Test
  void mp3IsNotTakenForIt() {
    byte[] mp3 = new ByteWriter().u8(0xff, 0xfb, 0x90, 0x64).zeros(413).toArray();

    assertThat(AdtsStream.read(mp3, new TreeMap<>(Map.of(0, 0L)))).isEmpty();
  }
}
