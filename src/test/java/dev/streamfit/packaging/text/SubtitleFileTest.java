package dev.streamfit.packaging.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.picture.TimeWindow;
import dev.streamfit.picture.Times;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SubtitleFileTest {
  private static final String ONE = "1\n00:00:01,000 --> 00:00:02,500\n";

  private static List<Cue> read(String text) {
    return Cue.showingIn(SubtitleFile.read("a.srt", text.getBytes(UTF_8), ""), TimeWindow.ALL);
  }

  private static Cue cue(double start, double end, String text) {
    return new Cue(Times.micros(start), Times.micros(end), text, "");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1\n00:00:01,000 --> 00:00:02,500\nOne\ntwo\n\n2\n00:01:02,050 --> 01:00:00,000\n1984\n",
        "\uFEFF1\r\n00:00:01,000 --> 00:00:02,500\r\nOne\r\ntwo\r\n\r\n2\r\n00:01:02,050 --> 01:00:00,000\r\n1984\r\n\r\n\u001a",
        "1\r\r\n00:00:01,000 --> 00:00:02,500\r\r\nOne\r\r\ntwo\r\r\n\r\r\n2\r\r\n00:01:02,050 --> 01:00:00,000\r\r\n1984\r\r\n",
        "00:01:02.050-->1:00:00\r1984\r\r0:0:1.0 -> 0:0:2.5  X1:10 X2:20\rOne \r\r two",
        "1\n00:00:01:000 --> 00:00:02:500\nOne\ntwo\n2\n00:01:02,050 --> 01:00:00,000\n1984",
        "1\n00:00:01,000 --> 00:00:02,500\nOne\ntwo\n\n2\n00:0x:0 --> ?\nlost\n\n3\n00:01:02,050 --> 01:00:00,000\n1984",
        "WEBVTT - title\n\nSTYLE\n::cue {}\n\nfirst\n00:01.000 --> 00:02.500\nOne\ntwo\n\nNOTE hidden\n\nid\n01:02.050 --> 01:00:00.000\n1984",
        "[Script Info]\n[Events]\nComment: 0,0:00:00.00,0:00:09.00,A,,0,0,0,,no\nDialogue: 0,0:00:01.00,0:00:02.50,A,,0,0,0,,One\\Ntwo\n"
            + "Dialogue: 0,0:01:02.05,1:00:00.00,A,,0,0,0,,1984\nDialogue: 1,0:01:02.05,1:00:00.00,A,,0,0,0,,{\\blur3}1984"
      })
  void readsTheSameCuesHoweverTheyWereSaved(String text) {
    assertThat(read(text)).containsExactly(cue(1, 2.5, "One\ntwo"), cue(62.05, 3600, "1984"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      <I>a <b>b</I> c</b> <u>d                     | <i>a</i><b><i> b</i></b><b> c</b><u> d</u>
      a < b && c --> d                             | a &lt; b &amp;&amp; c --&gt; d
      <script>x</script> <John> {sic}              | &lt;script&gt;x&lt;/script&gt; &lt;John&gt; {sic}
      <font color="#ff0000">red</font> &amp; &#33; | red &amp; !
      <v Ann><c.loud>Hi</c><00:00:01.500> you</v>  | Hi you
      {\\i1\\fs20}a{\\i0} {b}b{/b}                 | <i>a</i><b> b</b>
      """)
  void keepsThreeStylesAndAllElseAsText(String written, String sent) {
    assertThat(read(ONE + written)).containsExactly(cue(1, 2.5, sent));
  }

  @Test
  void readsStylesAndLeavesOutDrawings() {
    String script =
        """
        [Script Info]
        [V4+ Styles]
        Format: Name, Bold, Italic, Underline, Alignment
        Style: Thought,0,-1,0,2
        Style: Sign,0,0,0,8
        [Events]
        Format: Start, End, Style, Text
        Dialogue: 0:00:01.00,0:00:02.00,Thought,Well, {\\i0\\bord2\\be1}no{\\r} <yes>{a note}
        Dialogue: 0:00:02.00,0:00:03.00,Sign,{\\pos(1,2)\\p1}m 0 0 l 9 9{\\p0}Shop
        Dialogue: 0:00:03.00,0:00:04.00,Sign,{\\p1}m 0 0 l 9 9
        """;
    assertThat(read(script))
        .containsExactly(
            cue(1, 2, "<i>Well,</i> no <i>&lt;yes&gt;</i>"),
            new Cue(2_000_000, 3_000_000, "Shop", "line:0"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      UTF-8 UTF-16 UTF-16LE UTF-16BE x-UTF-16LE-BOM windows-1252 | Où est le garçon ? Il était là… à côté.
      windows-1252            | ¿Qué pasó mañana? ¡Sí, aquí está!
      windows-1250 ISO-8859-2 | Proszę, już późno. Właśnie wyjeżdżają stąd.
      windows-1250            | Příliš pozdě, děkuji. Můžeš jít.
      windows-1250            | Hoćeš li doći? Čekam te, požuri.
      windows-1254            | Şimdi değil, yarın görüşürüz.
      windows-1251 KOI8-R     | Я не знаю, где он сейчас. Давай поговорим завтра.
      windows-1253            | Δεν ξέρω πού είναι τώρα. Θα τα πούμε αύριο.
      windows-1255            | אני לא יודע איפה הוא עכשיו. נדבר מחר בבוקר.
      windows-1256            | لا أعرف أين هو الآن. سنتحدث في الصباح.
      Shift_JIS EUC-JP        | 彼が今どこにいるのか分かりません。また明日話しましょう。
      GBK                     | 我不知道他现在在哪里。我们明天再说这个问题吧。
      Big5                    | 我不知道他現在在哪裡。我們明天再說這個問題吧。
      EUC-KR                  | 그가 지금 어디에 있는지 모르겠어요. 내일 다시 이야기합시다.
      """)
  void tellsTheEncodingFromTheText(String charsets, String line) {
    for (String charset : charsets.split(" ", -1)) {
      assertThat(SubtitleFile.read("a.srt", (ONE + line).getBytes(Charset.forName(charset)), ""))
          .as(charset)
          .containsExactly(cue(1, 2.5, line));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "hr,windows-1250,Čekaj",
    "it,windows-1252,Èekaj",
    "zh-TW,Big5,你好",
    "ko,EUC-KR,안녕",
    "ja,Shift_JIS,テスト",
    "en,windows-1251,Не надо так"
  })
  void takesTheNamedLanguageAsAHint(String language, String charset, String line) {
    assertThat(
            SubtitleFile.read("a.srt", (ONE + line).getBytes(Charset.forName(charset)), language))
        .containsExactly(cue(1, 2.5, line));
  }

  @Test
  void namesTheCauseOfARefusal() {
    assertThatThrownBy(() -> read("\n")).hasMessage("a.srt: is empty");
    assertThatThrownBy(() -> read("<html><!-- 1 --> 2</html>"))
        .hasMessageStartingWith("a.srt: is not SubRip");
    assertThatThrownBy(() -> SubtitleFile.read("a.srt", new byte[SubtitleFile.MAX_BYTES + 1], ""))
        .hasMessageContaining("16 MB");
  }

  @Test
  void writesACueWholeInEveryWindowThatItTouches() {
    List<Cue> cues =
        List.of(
            cue(41, 42, "later"), cue(5, 3700, "long"), cue(19, 20, "over"), cue(21, 21, "never"));
    assertThat(
            new String(
                WebVttSegment.write(
                    Cue.showingIn(cues, new TimeWindow(20_000_000, 40_000_000)), 900_000),
                UTF_8))
        .isEqualTo(
            "WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:900000,LOCAL:00:00:00.000\n\n00:00:05.000 --> 01:01:40.000\nlong\n\n");
  }
}
