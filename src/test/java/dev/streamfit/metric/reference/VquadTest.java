package dev.streamfit.metric.reference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.Planes;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VquadTest {
  private static final Size SIZE = new Size(320, 180);
  private static final long FRAME_US = 20_000;
  private static final List<Plane> FRAMES =
      IntStream.range(0, 50).mapToObj(at -> Planes.drawn(Scene.BALLS, SIZE, at / 50.0)).toList();

  private static double score(boolean fast, UnaryOperator<Plane> damage, IntPredicate repeats) {
    try (VideoScorer scorer = new Vquad(SIZE, fast)) {
      Plane shown = null;
      for (int at = 0; at < FRAMES.size(); at++) {
        shown = repeats.test(at) ? shown : damage.apply(FRAMES.get(at));
        scorer.add(FRAMES.get(at), shown, repeats.test(at), FRAME_US);
      }
      return scorer.finish().mean();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void score_longerFreezes_falls(boolean fast) {
    List<Double> scores =
        IntStream.of(0, 4, 10, 25)
            .mapToObj(length -> score(fast, frame -> frame, at -> at >= 10 && at < 10 + length))
            .toList();
    assertThat(scores.get(0)).isGreaterThan(4.9);
    assertThat(scores).doesNotHaveDuplicates().isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(score(fast, frame -> frame, at -> at >= 25)).as("frozen to the end").isLessThan(3.5);
  }

  @Test
  void score_lowerFrameRates_falls() {
    assertThat(
            IntStream.of(1, 2, 5, 10)
                .mapToObj(step -> score(true, frame -> frame, at -> at % step != 0)))
        .doesNotHaveDuplicates()
        .isSortedAccordingTo(Comparator.reverseOrder());
  }

  @ParameterizedTest
  @CsvSource({"false,2,0", "false,-8,6", "true,4,-2", "true,-6,6"})
  void score_shiftedPicture_isAlignedInSpace(boolean fast, int across, int down) {
    UnaryOperator<Plane> shift =
        frame ->
            Planes.of(
                SIZE,
                (x, y) ->
                    frame.at(
                        Ssim.mirrored(x - across, SIZE.width()),
                        Ssim.mirrored(y - down, SIZE.height())));
    assertThat(score(fast, shift, at -> false)).isGreaterThan(4.8);
  }

  @Test
  void score_fastVariant_isNearTheFullOne() {
    UnaryOperator<Plane> coarse = frame -> Planes.of(SIZE, (x, y) -> frame.at(x, y) / 32 * 32 + 16);
    assertThat(score(true, coarse, at -> false))
        .isBetween(1.5, 4.8)
        .isCloseTo(score(false, coarse, at -> false), within(0.1));
  }

  @Test
  void blockiness_countsOnlyBlocksThatTheReferenceLacks() {
    FloatPlane clean = new FloatPlane(160, 90).loadHalved(FRAMES.get(0));
    FloatPlane blocky = new FloatPlane(160, 90).loadHalved(Planes.blocky(FRAMES.get(0), 8));
    assertThat(VquadBlockiness.blockiness(clean, blocky)).isGreaterThan(0.5);
    assertThat(VquadBlockiness.blockiness(blocky, blocky)).isZero();
  }

  @Test
  void jerkiness_halfSecondFreezeInFastMotion_costsItsLength() {
    double[] jerkiness =
        VquadJerkiness.of(
            new double[] {0, 0, 0, 0, 0, 30}, 0, new double[] {0.1, 0.1, 0.1, 0.1, 0.1, 0.1});
    assertThat(jerkiness).containsExactly(new double[] {0, 0, 0, 0, 0, 0.5}, within(1e-6));
  }

  @Test
  void sigmoid_passesThroughItsInflectionWithItsSlope() {
    VquadPooling.Sigmoid curve = new VquadPooling.Sigmoid(0.07, 0.1, 2);
    assertThat(
            new double[] {
              curve.at(0),
              curve.at(0.07),
              curve.at(99),
              (curve.at(0.07001) - curve.at(0.06999)) / 2e-5
            })
        .containsExactly(new double[] {0, 0.1, 1, 2}, within(1e-3));
  }
}
