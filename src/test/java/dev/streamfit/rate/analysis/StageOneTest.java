package dev.streamfit.rate.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.streamfit.picture.Picture;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import dev.streamfit.testing.TestVectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StageOneTest {
  private static Plane random(int width, int height, long seed) {
    Plane plane = new Plane(width, height);
    new Random(seed).nextBytes(plane.samples());
    return plane;
  }

  private static Plane landscape(int shiftX, int shiftY) {
    Picture picture = Picture.blank(new Size(400, 300));
    Scene.LANDSCAPE.draw(picture, 0);
    Plane part = new Plane(256, 128);
    for (int y = 0; y < part.height(); y++) {
      System.arraycopy(
          picture.luma().samples(),
          (y + 130 + shiftY) * 400 + 60 + shiftX,
          part.samples(),
          y * part.width(),
          part.width());
    }
    return part;
  }

  @Test
  void rhoCurveMatchesTheVectors() {
    List<Plane> frames = TestVectors.luma(TestVectors.SCENES);
    RhoCurve curve = new RhoCurve(24);
    byte[] block = new byte[256];
    byte[] prediction = new byte[256];
    short[] magnitudes = new short[256];
    for (int at = 0; at < 24; at++) {
      Macroblock.copy(frames.get(9), at % 6 * 16, at / 6 * 16, block);
      Macroblock.copy(frames.get(8), at % 6 * 16, at / 6 * 16, prediction);
      new IntegerTransform().transform8x8(block, prediction, magnitudes);
      curve.addMacroblock(magnitudes, false, -1, 0, 1);
    }
    curve.accumulate();
    assertThat(TestVectors.expected("rho_of_frame_9_less_frame_8").properties())
        .hasSize(6)
        .allSatisfy(
            point ->
                assertThat(curve.rho(Integer.parseInt(point.getKey())))
                    .isCloseTo(point.getValue().asDouble(), within(0.012)));
  }

  @Property(seed = "1", tries = 200)
  void packedSadEqualsThePlainSum(@ForAll long seed, @ForAll @IntRange(max = 16) int left) {
    Plane block = random(16, 16, seed);
    Plane plane = random(32, 16, seed + 1);
    int plain =
        IntStream.range(0, 256)
            .map(at -> Math.abs(block.at(at % 16, at / 16) - plane.at(left + at % 16, at / 16)))
            .sum();
    assertThat(PackedSamples.sad(block.samples(), plane.samples(), left, 32, plain + 1))
        .isEqualTo(plain);
    assertThat(PackedSamples.sad(block.samples(), plane.samples(), left, 32, plain / 2))
        .isBetween(plain / 2, plain - 1);
  }

  @Property(seed = "2", tries = 30)
  void halvingEqualsTheRoundedMean(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 45) int width) {
    Plane from = random(width, 5, seed);
    Plane to = new Plane(width / 2, 2);
    PackedSamples.halve(from, to);
    for (int x = 0; x < to.width(); x++) {
      assertThat(to.at(x, 1))
          .isEqualTo(
              (from.at(2 * x, 2)
                      + from.at(2 * x + 1, 2)
                      + from.at(2 * x, 3)
                      + from.at(2 * x + 1, 3)
                      + 2)
                  / 4);
    }
  }

  @Property(seed = "3", tries = 50)
  void smallTransformKeepsEnergy(@ForAll long seed) {
    Plane block = random(16, 16, seed);
    short[] magnitudes = new short[16];
    new IntegerTransform().transform4x4(block.samples(), new byte[256], 0, magnitudes, 0);
    double before =
        IntStream.range(0, 16).mapToDouble(at -> Math.pow(block.at(at % 4, at / 4), 2)).sum();
    assertThat(IntStream.range(0, 16).mapToDouble(at -> Math.pow(magnitudes[at] / 8.0, 2)).sum())
        .isCloseTo(before, withinPercentage(0.3));
  }

  @Test
  void everyQuarterSampleOfARampLiesOnTheRamp() {
    Plane ramp = new Plane(48, 48);
    for (int at = 0; at < 48 * 48; at++) {
      ramp.samples()[at] = (byte) (4 * (at % 48 - 16) + 8 * (at / 48 - 16) + 60);
    }
    SixTapReference reference = new SixTapReference(ramp.size());
    reference.load(ramp);
    Macroblock block = new Macroblock();
    block.load(ramp, 1, 1);
    byte[] prediction = new byte[256];
    for (int x = -4; x < 4; x++) {
      for (int y = -4; y < 4; y++) {
        reference.predict(block, MotionVectors.of(x, y), prediction);
        assertThat(prediction[0] & 0xff).as("%d, %d", x, y).isEqualTo(60 + x + 2 * y);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"3,1", "-14,6", "0,-30"})
  void panCostsFarLessThanItsPicture(int shiftX, int shiftY) {
    GroupAnalysis pan =
        new GroupAnalyser().analyse(landscape(0, 0), null, landscape(shiftX, shiftY), 1000);
    assertThat(1 - pan.anchor().rho(30)).isLessThan(0.4 * (1 - pan.asIntra().rho(30)));
  }

  @Test
  void sampleStandsForTheWholeFrameAndFindsASmallChange() {
    Plane before = new Plane(640, 368);
    Plane after = before.copy();
    Arrays.fill(after.samples(), 161 * 640 + 320, 161 * 640 + 336, (byte) 200);
    Map<String, Double> weights = new HashMap<>();
    BlockSampler.sample(
        before, after, 100, (column, row, weight) -> weights.put(column + "," + row, weight));
    assertThat(weights).containsEntry("20,10", 1.0);
    assertThat(weights.values().stream().mapToDouble(weight -> weight).sum())
        .isCloseTo(40 * 23, withinPercentage(4));
  }

  @Property(seed = "4", tries = 40)
  void everyRowMapsToAnAnalysedRowWhateverTheSize(
      @ForAll @IntRange(min = 1, max = 120) int columns,
      @ForAll @IntRange(min = 1, max = 70) int rows) {
    FrameAnalyser analyser = new FrameAnalyser(Picture.blank(new Size(16 * columns, 16 * rows)));
    int[] analysed = IntStream.range(0, rows).map(analyser::analysedRowFor).distinct().toArray();
    assertThat(Arrays.stream(analysed)).allMatch(row -> analyser.analysedRowFor(row) == row);
    assertThat(analysed.length * columns).isBetween(Math.min(rows * columns, 600), 1200);
  }
}
