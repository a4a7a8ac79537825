package dev.streamfit.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EbmlTest {
  @ParameterizedTest
  @CsvSource({"81, 1", "4002, 2", "ff, -1", "7fff, -1", "407f, 127", "01ffffffffffffff, -1"})
  void size_anyLength_isItsValueOrUnknown(String hex, long expected) {
    assertThat(Ebml.size(ByteBuffer.wrap(HexFormat.of().parseHex(hex)))).isEqualTo(expected);
  }

  @Test
  void children_lastOneCutShort_keepsWhatIsThere() {
    List<Ebml> children = Ebml.root(HexFormat.of().parseHex("b38105f1840102")).children();

    assertThat(children).extracting(Ebml::id).containsExactly(0xb3, 0xf1);
    assertThat(children).extracting(Ebml::asUnsigned).containsExactly(5L, 0x102L);
    assertThat(children).extracting(Ebml::isTruncated).containsExactly(false, true);
  }
}
