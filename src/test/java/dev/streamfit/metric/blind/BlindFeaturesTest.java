package dev.streamfit.metric.blind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.metric.FloatPlane;
import dev.streamfit.metric.Planes;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BlindFeaturesTest {
  private static final Size SIZE = new Size(320, 192);
  private static final Plane CLEAN = Planes.drawn(Scene.LANDSCAPE, SIZE, 0);

  private static BlindFeatures of(Plane frame) {
    return new BlindFeatures().measure(frame, frame);
  }

  @Test
  void blockiness_stepsAtEveryEighthColumn_isTheirHeight() {
    BlindFeatures features = of(Planes.of(SIZE, (x, y) -> 100 + 10 * (x / 8 % 2)));
    assertThat(features.get("wh")).isEqualTo(10);
    assertThat(features.get("wv")).isZero();
    assertThat(features.get("blockiness")).isCloseTo(8, within(0.2));
    assertThat(of(CLEAN).get("blockiness")).isCloseTo(1, within(0.15));
  }

  @Test
  void blur_sharpStepAndLongRamp_areTheEndsOfItsScale() {
    // A box of nine leaves a ninth of a step, and all of a ramp.
    assertThat(of(Planes.of(SIZE, (x, y) -> (x < 99 ? 0 : 90) + (y < 99 ? 0 : 90))).get("blur"))
        .isCloseTo(1 / 9.0, within(1e-9));
    assertThat(of(Planes.of(SIZE, (x, y) -> y)).get("blur")).isGreaterThan(0.98);
  }

  @Test
  void correlationDetector_blocksOutOfPlace_findsTheirBorders() {
    Plane shuffled =
        Planes.of(
            SIZE,
            (x, y) ->
                CLEAN.at(
                    (x + x / 16 * 37 + y / 16 * 91) % SIZE.width(),
                    (y + x / 16 * 53 + y / 16 * 29) % SIZE.height()));
    assertThat(of(CLEAN).get("intra_inter_16")).isLessThan(1.2);
    assertThat(of(shuffled).get("intra_inter_16")).isGreaterThan(2);
  }

  @Test
  void transformDetector_oneLostSlice_marksOnlyItsSurroundings() {
    Plane damaged = Planes.of(SIZE, (x, y) -> y / 16 == 5 ? 255 * (x / 12 % 2) : CLEAN.at(x, y));
    BlindFeatures features = new BlindFeatures().measure(damaged, CLEAN);
    assertThat(features.get("packet_loss")).isBetween(0.25, 0.45);
    assertThat(List.of("a_dc_32", "db_32", "sv_ac_32"))
        .allMatch(name -> features.get(name) > 0 && of(CLEAN).get(name) == 0);
    assertThat(features.get("sb_db_32")).isGreaterThan(of(CLEAN).get("sb_db_32"));
  }

  @Test
  void blockDct_aCosine_hasOneCoefficient() {
    FloatPlane grid = new FloatPlane(16, 16);
    IntStream.range(0, 16)
        .forEach(
            y -> Arrays.fill(grid.rows[y], (float) (5 + Math.cos(Math.PI * (y + 0.5) * 2 / 16))));
    BlockDct transform = new BlockDct(16).load(grid, 0, 0);
    assertThat(new double[] {transform.dc(), transform.firstFiveAc(), transform.verticalAc()})
        .containsExactly(new double[] {80, Math.sqrt(128), Math.sqrt(128)}, within(1e-3));
  }
}
