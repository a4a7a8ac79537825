package dev.streamfit.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.compare.align.Alignment;
import dev.streamfit.compare.report.Verdict;
import dev.streamfit.io.Source;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import dev.streamfit.sample.SyntheticClip;
import dev.streamfit.testing.Clips;
import dev.streamfit.testing.NeedsPrograms;
import dev.streamfit.testing.Witness;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every input is the same lossless clip, cut or retimed by ffmpeg, and then coded or not. */
@NeedsPrograms
class AlignmentTest {
  @TempDir static Path folder;
  private static Path reference;
  private static int made;

  @BeforeAll
  static void draw() {
    Path drawn =
        Clips.made(
            "aligned.mp4",
            new Size(192, 108),
            30,
            false,
            new SyntheticClip.Shot(Scene.BALLS, 60),
            new SyntheticClip.Shot(Scene.LANDSCAPE, 60));
    reference = folder.resolve("reference.mp4");
    Witness.ffmpeg("-i", drawn, "-qp", 0, "-g", 60, "-preset", "ultrafast", reference);
  }

  private static Path filtered(String filters, int qp) {
    return made(
        "mp4",
        "-i",
        reference,
        "-vf",
        filters,
        "-fps_mode",
        "passthrough",
        "-qp",
        qp,
        "-preset",
        "veryfast");
  }

  private static Path made(String extension, Object... arguments) {
    Path file = folder.resolve(made++ + "." + extension);
    Witness.ffmpeg(Stream.concat(Arrays.stream(arguments), Stream.of(file)).toArray());
    return file;
  }

  private static Comparison compare(Path first, Path second, Metric... metrics) {
    return Comparison.of(
        Source.of(first),
        Source.of(second),
        Scoring.of(metrics.length == 0 ? List.of(Metric.PSNR) : List.of(metrics)),
        share -> {});
  }

  private static int[] imperfect(Comparison video) {
    return IntStream.range(0, video.alignment().frames())
        .filter(at -> video.scores(Metric.PSNR).at(at) < 100)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"mkv", "ts", "flv", "h264"})
  void sameStream_inAnotherContainer_isPerfect(String extension) {
    Path ntsc = made("mp4", "-r", "30000/1001", "-i", reference, "-preset", "veryfast");
    Path copy = made(extension, "-i", ntsc, "-c", "copy");
    for (Comparison video : List.of(compare(ntsc, copy), compare(copy, ntsc))) {
      assertThat(video.scores(Metric.PSNR).min()).isEqualTo(100);
      assertThat(video.alignment()).isEqualTo(new Alignment(0, 120, 0, 0, 0, List.of(), List.of()));
    }
  }

  @ParameterizedTest
  @CsvSource({"1,0", "4,0", "4,38", "75,0"})
  void lateStart_isFoundFromEitherSide(int frames, int qp) {
    Path late = filtered("trim=start_frame=" + frames + ",setpts=PTS-STARTPTS", qp);
    Comparison video = compare(reference, late);
    assertThat(video.alignment().offsetFrames()).isEqualTo(frames);
    assertThat(video.alignment().frames()).isEqualTo(120 - frames);
    assertThat(video.alignment().notes())
        .singleElement()
        .asString()
        .startsWith("starts " + frames + " frame");
    assertThat(video.scores(Metric.PSNR).min()).isGreaterThanOrEqualTo(qp == 0 ? 100 : 25);
    assertThat(compare(late, reference).alignment().offsetFrames()).isEqualTo(-frames);
  }

  @Test
  void blackLeadIn_isSkipped() {
    Comparison video = compare(reference, filtered("tpad=start=7", 0));
    assertThat(video.alignment().offsetFrames()).isEqualTo(-7);
    assertThat(video.scores(Metric.PSNR).min()).isEqualTo(100);
  }

  @Test
  void shorterOrLonger_scoresTheOverlapAndSaysSo() {
    Path cut = filtered("trim=end_frame=40", 0);
    assertThat(compare(reference, cut).alignment().notes())
        .singleElement()
        .asString()
        .startsWith("ends 80 frames early");
    assertThat(compare(reference, cut).alignment().warnings())
        .containsExactly("it covers only 40 of the reference's 120 frames");
    assertThat(compare(cut, reference).alignment().notes())
        .singleElement()
        .asString()
        .startsWith("has 80 frames after");
    assertThat(compare(cut, reference).scores(Metric.PSNR).min()).isEqualTo(100);
  }

  @Test
  void editListPreRoll_isNotScored() {
    Comparison video = compare(reference, made("mp4", "-ss", 1.3, "-i", reference, "-c", "copy"));
    assertThat(video.alignment().offsetFrames()).isEqualTo(39);
    assertThat(video.scores(Metric.PSNR).min()).isEqualTo(100);
  }

  @Test
  void halfTheFrameRate_holdsEachFrameSoThatDroppedOnesCost() {
    Comparison video = compare(reference, filtered("fps=15", 0));
    assertThat(imperfect(video))
        .containsExactly(IntStream.range(0, 60).map(at -> 2 * at + 1).toArray());
    assertThat(video.alignment().notes())
        .containsExactly("15 fps against the reference's 30; each frame is held until the next");
  }

  @ParameterizedTest
  @CsvSource({"24,24", "25,20", "50,0", "60,0"})
  void otherFrameRates_pairEachFrameWithItsOwn(int fps, int lost) {
    Comparison video = compare(reference, filtered("fps=" + fps, 0));
    assertThat(imperfect(video).length).isCloseTo(lost, within(1));
    assertThat(video.alignment().notes().get(0)).startsWith(fps + " fps");
    assertThat(video.alignment().droppedFrames() + video.alignment().stalledUs()).isZero();
  }

  @Test
  void sameFramesAtAnotherSpeed_arePairedByNumber() {
    Comparison video =
        compare(
            reference, made("mp4", "-r", 25, "-i", reference, "-qp", 0, "-preset", "ultrafast"));
    assertThat(imperfect(video)).isEmpty();
    assertThat(video.alignment().notes()).singleElement().asString().contains("paired by number");
  }

  @ParameterizedTest
  @CsvSource({
    "10,1,null",
    "30,5,null",
    "10,1,setpts=N/30/TB",
    "30,5,setpts=N/30/TB",
    "25,20,setpts=N/30/TB"
  })
  void droppedFrames_withOrWithoutAHole_costOnlyThemselves(int first, int count, String retiming) {
    String filters =
        "select='not(between(n," + first + "," + (first + count - 1) + "))'," + retiming;
    Comparison video = compare(reference, filtered(filters, 0));
    assertThat(imperfect(video)).containsExactly(IntStream.range(first, first + count).toArray());
    for (Alignment found :
        List.of(video.alignment(), compare(reference, filtered(filters, 30)).alignment())) {
      assertThat(List.of(found.offsetFrames(), found.frames(), found.droppedFrames()))
          .containsExactly(0, 120, count);
    }
  }

  @Test
  void freeze_isScoredAsShownAndLowersVquad() {
    String filters = "split[a][b];[a][b]freezeframes=first=30:last=44:replace=29";
    Comparison video = compare(reference, filtered(filters, 0));
    assertThat(imperfect(video)).containsExactly(IntStream.range(30, 45).toArray());
    assertThat(video.alignment().notes())
        .containsExactly("15 frames frozen at 1 s; scored as shown");
    Comparison coded = compare(reference, filtered(filters, 24), Metric.VQUAD);
    assertThat(coded.alignment().frozenFrames()).isEqualTo(15);
    assertThat(coded.scores(Metric.VQUAD).mean())
        .isLessThan(
            compare(reference, filtered("null", 24), Metric.VQUAD).scores(Metric.VQUAD).mean()
                - 0.5);
  }

  @ParameterizedTest
  @CsvSource({"1,30", "15,30", "45,10", "30,50"})
  void stall_losesNoFrameButLowersVquad(int frames, int at) {
    Comparison video =
        compare(
            reference,
            filtered("loop=loop=" + frames + ":size=1:start=" + at + ",setpts=N/30/TB", 0),
            Metric.PSNR,
            Metric.VQUAD_FAST);
    assertThat(imperfect(video)).isEmpty();
    assertThat(
            List.of(
                video.alignment().offsetFrames(),
                video.alignment().frames(),
                video.alignment().frozenFrames()))
        .containsExactly(0, 120, 0);
    assertThat(video.alignment().stalledUs()).isCloseTo(frames * 33_333L, within(100L));
    assertThat(video.scores(Metric.VQUAD_FAST).mean())
        .isLessThan(
            compare(reference, reference, Metric.VQUAD_FAST).scores(Metric.VQUAD_FAST).mean());
  }

  @Test
  void smallerPicture_isScaledUp() {
    Comparison video = compare(reference, filtered("scale=128:72", 0));
    assertThat(video.alignment().notes())
        .containsExactly("scaled from 128x72 to 192x108 (bicubic)");
    assertThat(video.scores(Metric.PSNR).mean()).isBetween(25.0, 45.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"transpose=cclock;90", "hflip,vflip;180", "transpose=clock;270"})
  void turnedPicture_withOrWithoutAMatrix_isPutUpright(String filters, int degrees) {
    Path turned = filtered(filters, 0);
    Comparison untagged = compare(reference, turned);
    assertThat(imperfect(untagged)).isEmpty();
    assertThat(untagged.alignment().warnings()).singleElement().asString().contains(degrees + "°");
    Path tagged =
        Witness.run("ffmpeg", "-hide_banner", "-h", "full").contains("-display_rotation")
            ? made("mp4", "-display_rotation", -degrees, "-i", turned, "-c", "copy")
            : made("mp4", "-i", turned, "-c", "copy", "-metadata:s:v", "rotate=" + -degrees);
    assertThat(compare(reference, tagged).scores(Metric.PSNR).min()).isEqualTo(100);
    assertThat(compare(reference, tagged).alignment().notes())
        .containsExactly("it is turned upright, as its display matrix says");
  }

  @Test
  void fullRange_taggedRightlyOrWrongly_isConverted() {
    Comparison tagged = compare(reference, filtered("scale=out_range=pc,format=yuvj420p", 0));
    assertThat(tagged.alignment().notes())
        .containsExactly("it is converted from full to limited range");
    Comparison harsh =
        compare(reference, filtered("lutyuv=y='(val-16)*255/219+0.5',setrange=tv", 0));
    assertThat(harsh.alignment().warnings())
        .singleElement()
        .asString()
        .contains("too much contrast");
    Comparison pale = compare(reference, filtered("lutyuv=y='val*219/255+16.5'", 0));
    assertThat(pale.alignment().warnings())
        .singleElement()
        .asString()
        .contains("too little contrast");
    assertThat(List.of(tagged, harsh, pale))
        .allMatch(video -> video.scores(Metric.PSNR).mean() > 48);
  }

  @Test
  void anotherVideo_isWarnedOfAndGetsNoVerdict() {
    Comparison video =
        compare(reference, made("mp4", "-f", "lavfi", "-i", "testsrc2=s=192x108:r=30:d=4"));
    assertThat(video.alignment().warnings()).singleElement().asString().contains("different video");
    assertThat(Verdict.of(List.of(video), List.of(Metric.PSNR)).outcome())
        .isEqualTo(Verdict.Outcome.NOT_COMPARABLE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "trim=end_frame=1",
        "trim=end_frame=1,loop=60:1,setpts=N/30/TB",
        "lutyuv=y=16",
        "trim=end_frame=20,loop=4:20,setpts=N/30/TB",
        "fade=in:0:40,fade=out:80:40"
      })
  void starvedEncode_ofStillOrRepeatingContent_staysInStep(String content) {
    Path source = filtered(content, 0);
    Alignment found = compare(source, made("mp4", "-i", source, "-qp", 46)).alignment();
    assertThat(
            List.of((long) found.offsetFrames(), (long) found.droppedFrames(), found.stalledUs()))
        .containsOnly(0L);
    assertThat(found.warnings()).isEmpty();
  }

  @Test
  void manyFrames_beyondWhatIsCached_areStillFollowed() {
    Path source =
        made(
            "mp4",
            "-f",
            "lavfi",
            "-i",
            "life=s=48x48:r=30:seed=3:ratio=0.4:rule=B36/S125,format=yuv420p,noise=alls=60:allf=t",
            "-frames:v",
            2600,
            "-qp",
            0,
            "-preset",
            "ultrafast");
    Comparison video =
        compare(
            source,
            made(
                "mp4",
                "-i",
                source,
                "-vf",
                "select='gte(n,1300)*not(eq(n,2500))',setpts=N/30/TB",
                "-qp",
                0,
                "-preset",
                "ultrafast"));
    assertThat(video.alignment().offsetFrames()).isEqualTo(1300);
    assertThat(imperfect(video)).containsExactly(1200);
  }
}
