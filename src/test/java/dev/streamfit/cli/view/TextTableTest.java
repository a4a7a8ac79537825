package dev.streamfit.cli.view;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class TextTableTest {
  @Test
  void print_mixedCells_alignsThemAndRemovesControlCharacters() {
    StringWriter text = new StringWriter();
    new TextTable()
        .row("video", "a", "b")
        .row("x\u001b\ny")
        .numbers(1, 12.34, Double.NaN)
        .print(new Terminal(new PrintWriter(text)));
    assertThat(text.toString().lines()).containsExactly("video     a  b", "x? y   12.3  -");
  }
}
