package dev.streamfit.packaging.adapt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.streamfit.codec.CodedFrame;
import dev.streamfit.codec.h264.AvcConfig;
import dev.streamfit.codec.h264.NalUnits;
import dev.streamfit.io.Source;
import dev.streamfit.media.read.IdleReaders;
import dev.streamfit.media.read.SeekableFile;
import dev.streamfit.packaging.JobControl;
import dev.streamfit.packaging.Rendition;
import dev.streamfit.packaging.RenditionPlan;
import dev.streamfit.packaging.source.FileSegment;
import dev.streamfit.packaging.source.OriginSegment;
import dev.streamfit.packaging.source.PlaylistPosition;
import dev.streamfit.packaging.source.Segmentation;
import dev.streamfit.packaging.source.SegmentedFile;
import dev.streamfit.packaging.source.TsSegment;
import dev.streamfit.packaging.ts.TsReader;
import dev.streamfit.picture.Ratio;
import dev.streamfit.picture.Size;
import dev.streamfit.testing.Clips;
import dev.streamfit.transcode.Probes;
import dev.streamfit.transcode.plan.AudioPolicy;
import dev.streamfit.transcode.probe.FileSurvey;
import dev.streamfit.transcode.probe.Probe;
import dev.streamfit.transcode.probe.SourceInfo;
import dev.streamfit.transcode.settings.Settings;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenditionPlannerTest {
  private static final Settings BASE = Probes.at(1000);
  private static final JobControl CALM = new JobControl(false, () -> false);
  private static final Source SOURCE = Source.of(Clips.base());
  private static final SegmentedFile FILE =
      SegmentedFile.of("base", FileSurvey.of(new SeekableFile(SOURCE, "base", new IdleReaders())));
  private static final FileSegment.Format CMAF =
      new FileSegment.Format(Segmentation.SHORT, false, -1);

  /** The file's own video and audio, as an origin's MPEG-TS segment. */
  private static OriginSegment originSegment(int index) {
    byte[] bytes =
        new FileSegment(
                SOURCE, FILE, new FileSegment.Format(Segmentation.VERSION_1, true, -1), index)
            .copy(FILE.copyRendition(0))
            .orElseThrow();
    return new TsSegment("origin.ts", bytes, PlaylistPosition.alone(4_000_000));
  }

  private static RenditionPlan plan(int kbps) {
    RenditionPlanner planner = new RenditionPlanner(BASE);
    List<OriginSegment> samples = List.of(originSegment(0));
    return planner.plan(planner.probe(samples), samples, kbps, 0);
  }

  @Test
  void segmentOfAPlannedRenditionHasItsSizeRateAndParameterSets() {
    RenditionPlan plan = plan(200);
    byte[] body =
        new SegmentTranscoder(BASE)
            .transcode(originSegment(1), plan.rendition(), 200, CALM)
            .body()
            .array();
    TsReader made = new TsReader("made", body, null);
    CodedFrame first = made.frames(made.program().video().orElseThrow()).get(0);
    assertThat(AvcConfig.of(NalUnits.fromAnnexB(first.data())).toBytes())
        .isEqualTo(plan.config().toBytes());
    assertThat(SourceInfo.read(Source.of("made", body)).size()).isEqualTo(plan.rendition().size());
    assertThat(body.length * 0.008 / 4).isBetween(185.0, 206.0);
    assertThat(plan.bandwidth().peakBitsPerSecond()).isEqualTo(200_000);
  }

  @Test
  void audioThatIsFetchedApartComesOffTheVideosRate() {
    RenditionPlanner planner = new RenditionPlanner(BASE);
    Probe probe = planner.probe(SOURCE, FILE);
    RenditionPlan beside = planner.plan(probe, FILE, CMAF, 150, 100);
    RenditionPlan alone = planner.plan(probe, FILE, CMAF, 50, 0);
    assertThat(beside.choice()).isEqualTo(alone.choice());
    assertThat(beside.bandwidth()).isEqualTo(alone.bandwidth());
    assertThat(beside.rendition().size().pixels()).isLessThan(Clips.SIZE.pixels());
  }

  @Test
  void hopelessRateIsRefusedInTheViewersTerms() {
    assertThatThrownBy(() -> plan(10))
        .hasMessage("origin.ts: cannot be held to 10 kbit/s, even at the smallest size");
  }

  @Test
  void variableRateAtTheOriginsSizePassesSegmentsThatFit() {
    OriginSegment segment = originSegment(0);
    Rendition rendition =
        new VariableRatePlanner(BASE).plan(List.of(segment), 300, 0, true).rendition();
    int sourceKbps = (int) segment.sourceKbps();
    assertThat(rendition.size()).isEqualTo(Clips.SIZE);
    assertThat(VariableRatePlanner.canPassThrough(segment, rendition, sourceKbps + 1)).isTrue();
    assertThat(VariableRatePlanner.canPassThrough(segment, rendition, sourceKbps - 1)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "140,841,0",
    "140,839,104",
    "128,400,48",
    "140,100,24",
    "18,40,0",
    "Infinity,5000,128"
  })
  void segmentsAudioFollowsTheFilesPolicyInSteps(
      double copiedKbps, double totalKbps, int encodedKbps) {
    assertThat(AudioPolicy.FILE.renditionKbps(copiedKbps, totalKbps)).isEqualTo(encodedKbps);
  }

  @Property(seed = "1", tries = 100)
  void renditionSurvivesItsUrl(
      @ForAll Rendition.Treatment treatment,
      @ForAll @IntRange(min = 1, max = 2000) int side,
      @ForAll @IntRange(min = 1, max = 60) int divisor,
      @ForAll @IntRange(min = 8, max = 512) int audioKbps) {
    Rendition rendition =
        new Rendition(
            treatment,
            new Size(4 * side, 2 * side),
            divisor,
            new Ratio(30_000, 1001 * divisor),
            new Ratio(side, 7),
            audioKbps,
            side);
    assertThat(Rendition.parse(rendition.toString())).isEqualTo(rendition);
  }
}
