package dev.streamfit.codec.h264;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.codec.RandomFrames;
import dev.streamfit.io.ByteWriter;
import dev.streamfit.picture.CaptionData;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.ByteRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class NalUnitsTest {
  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  @Property(seed = "1", tries = 100)
  void unitsSurviveBothFramings(@ForAll long seed, @ForAll @IntRange(max = 6) int count) {
    Random random = new Random(seed);
    List<byte[]> nals =
        Stream.generate(() -> RandomFrames.nal(1 + random.nextInt(8), random.nextInt(300), random))
            .limit(count)
            .toList();
    assertThat(NalUnits.fromAnnexB(NalUnits.toAnnexB(nals))).containsExactlyElementsOf(nals);
    assertThat(NalUnits.fromLengths(NalUnits.toLengths(nals), 4)).containsExactlyElementsOf(nals);
  }

  @Property(seed = "2", tries = 500)
  void anyBytesAreReadWithoutFailing(@ForAll List<@ByteRange(min = 0, max = 7) Byte> values) {
    ByteWriter out = new ByteWriter();
    values.forEach(value -> out.u8(value < 4 ? value / 3 : value));
    byte[] data = out.toArray();
    assertThat(NalUnits.fromAnnexB(data)).allMatch(nal -> nal.length > 0);
    assertThat(NalUnits.fromLengths(data, 2)).allMatch(nal -> nal.length > 0);
    assertThat(NalUnits.withoutBanner(data).length).isLessThanOrEqualTo(data.length);
    assertThat(NalUnits.withUnits(data, List.of(hex("0604")))).hasSize(data.length + 5);
  }

  @Test
  void bannerGoesAndOtherMessagesStay() {
    assertThat(NalUnits.withoutBanner(hex("0000000167aa 0000010606bb 0000010605cc 00000165dd")))
        .isEqualTo(hex("0000000167aa 0000010606bb 00000165dd"));
  }

  @Test
  void captionsGoBetweenTheParameterSetsAndTheSlice() {
    List<byte[]> sei = CaptionSei.of(CaptionData.ofTriples(hex("fc9420 fa0000"), 0, 6));
    assertThat(NalUnits.withUnits(hex("0000000167aa 00000165dd"), sei))
        .isEqualTo(hex("0000000167aa 000001 06040e b50031 47413934 0341ff fc9420 ff80 00000165dd"));
  }

  @Test
  void moreThanThirtyOneTriplesTakeASecondMessage() {
    assertThat(CaptionSei.of(CaptionData.ofTriples(hex("fc9420".repeat(32)), 0, 96)))
        .extracting(nal -> nal[11] & 0x1f)
        .containsExactly(31, 1);
  }
}
