package dev.streamfit.metric.reference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.metric.Decibels;
import dev.streamfit.metric.GradientOperator;
import dev.streamfit.metric.MetricScores;
import dev.streamfit.metric.Planes;
import dev.streamfit.metric.blind.BlindFeatures;
import dev.streamfit.metric.reference.GradientVariant.Pooling;
import dev.streamfit.metric.reference.GradientVariant.Scaling;
import dev.streamfit.picture.Plane;
import dev.streamfit.picture.Size;
import dev.streamfit.sample.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class FrameMetricTest {
  // Odd sides that are no multiple of any window reach every tail of every loop.
  private static final Size SIZE = new Size(181, 151);
  private static final Plane REFERENCE = Planes.noisy(Planes.drawn(Scene.BALLS, SIZE, 0), 1);
  private static final Plane DISTORTED = Planes.noisy(Planes.blocky(REFERENCE, 2), 6);

  static Stream<GradientVariant> recipes() {
    List<GradientVariant> variants =
        List.of(
            GradientVariant.FAST_SSIM,
            GradientVariant.sgSim(Pooling.GAUSSIAN, Scaling.FULL_SIZE),
            GradientVariant.sgSim(Pooling.BOXES, Scaling.FULL_SIZE),
            GradientVariant.sgSim(Pooling.GAUSSIAN, Scaling.FOUR_SCALES),
            GradientVariant.sgSim(Pooling.GAUSSIAN, Scaling.FIVE_SCALES),
            GradientVariant.sgSim(Pooling.BOXES, Scaling.FOUR_SCALES));
    return variants.stream()
        .flatMap(
            variant ->
                Arrays.stream(GradientOperator.values())
                    .flatMap(
                        operator ->
                            Arrays.stream(Stabilisation.values())
                                .map(how -> variant.with(operator, how))));
  }

  @ParameterizedTest
  @MethodSource("recipes")
  void gradientSimilarity_eachVariant_equalsTheNaiveVersion(GradientVariant recipe) {
    FrameMetric metric = new GradientSimilarity(SIZE, recipe);
    assertThat(metric.score(DISTORTED, DISTORTED)).isEqualTo(1);
    assertThat(metric.score(REFERENCE, DISTORTED))
        .isLessThan(0.995)
        .isCloseTo(
            NaiveMetrics.gradientSimilarity(
                NaiveMetrics.of(REFERENCE), NaiveMetrics.of(DISTORTED), recipe),
            within(2e-6));
  }

  // The table prints 0.2289 for the shifted pair (1, 9), where 2·2·10 / (2² + 10²) is 0.3846.
  @ParameterizedTest
  @CsvSource({
    "0,1,0.9832,0,0.8",
    "1,2,0.9843,0.8,0.9231",
    "0,8,0.4776,0,0.2195",
    "1,9,0.5445,0.2195,0.3846",
    "150,200,0.96,0.96,0.9604"
  })
  void gradientSimilarity_evenGradients_giveMonteirosTable31(
      int source, int version, double constant, double logical, double shifted) {
    assertThat(onStripes(source, version, false, Stabilisation.CONSTANT))
        .isCloseTo(constant, within(1.5e-4));
    assertThat(onStripes(source, version, false, Stabilisation.LOGICAL))
        .isCloseTo(logical, within(1e-4));
    assertThat(onStripes(source, version, true, Stabilisation.LOGICAL))
        .isCloseTo(shifted, within(1e-4));
  }

  /** Stripes two pixels wide have the same Prewitt gradient everywhere. */
  private static double onStripes(int source, int version, boolean shifted, Stabilisation how) {
    Size size = new Size(32, 32);
    GradientVariant recipe =
        new GradientVariant(
            GradientOperator.PREWITT, shifted, Pooling.GAUSSIAN, Scaling.FULL_SIZE, how);
    return new GradientSimilarity(size, recipe)
        .score(
            Planes.of(size, (x, y) -> x % 4 < 2 ? 0 : source),
            Planes.of(size, (x, y) -> x % 4 < 2 ? 0 : version));
  }

  @Test
  void ssimThreeSsimAndGmsd_equalTheNaiveVersions() {
    double[][] a = NaiveMetrics.of(REFERENCE);
    double[][] b = NaiveMetrics.of(DISTORTED);
    assertThat(new Ssim(SIZE).score(REFERENCE, DISTORTED))
        .isCloseTo(NaiveMetrics.mean(NaiveMetrics.ssimMap(a, b)), within(5e-5));
    assertThat(new ThreeComponentSsim(SIZE).score(REFERENCE, DISTORTED))
        .isCloseTo(NaiveMetrics.threeComponentSsim(a, b), within(5e-5));
    assertThat(new Gmsd(SIZE).score(REFERENCE, DISTORTED))
        .isCloseTo(NaiveMetrics.gmsd(a, b), within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({"421,401,2", "700,641,3", "902,900,4"})
  void ssim_largePicture_isTakenOnCentredBoxMeans(int width, int height, int factor) {
    Size size = new Size(width, height);
    Plane reference = Planes.drawn(Scene.BALLS, size, 0);
    Plane distorted = Planes.noisy(reference, 20);
    Function<Plane, double[][]> shrunk =
        plane ->
            NaiveMetrics.image(
                width / factor + width % 2,
                height / factor + height % 2,
                (x, y) ->
                    NaiveMetrics.mean(
                        NaiveMetrics.image(
                            factor,
                            factor,
                            (u, v) ->
                                plane.at(
                                    Ssim.mirrored(x * factor + u - factor / 2, width),
                                    Ssim.mirrored(y * factor + v - factor / 2, height)))));
    assertThat(new Ssim(size).score(reference, distorted))
        .isCloseTo(
            NaiveMetrics.mean(
                NaiveMetrics.ssimMap(shrunk.apply(reference), shrunk.apply(distorted))),
            within(5e-5));
  }

  @Test
  void psnr_knownErrors_givesTheirDecibels() {
    Size size = new Size(641, 361);
    Plane black = Planes.of(size, (x, y) -> 0);
    assertThat(new Psnr().score(black, black)).isEqualTo(100);
    assertThat(new Psnr().score(black, Planes.of(size, (x, y) -> 1)))
        .isCloseTo(48.1308, within(1e-4));
    assertThat(new Psnr().score(black, Planes.of(size, (x, y) -> 255))).isEqualTo(0);
    assertThat(new Psnr().score(Planes.of(size, (x, y) -> 255), black)).isEqualTo(0);
    double[][] a = NaiveMetrics.of(REFERENCE);
    double[][] errors =
        NaiveMetrics.image(SIZE.width(), SIZE.height(), (x, y) -> a[y][x] - DISTORTED.at(x, y));
    assertThat(new Psnr().score(REFERENCE, DISTORTED))
        .isCloseTo(
            10 * Math.log10(255 * 255 / NaiveMetrics.mean(NaiveMetrics.times(errors, errors))),
            within(1e-9));
  }

  @Test
  void everyMetric_anySizeFromTheSmallest_isPerfectOnlyForTheSamePicture() {
    Random random = new Random(7);
    for (int round = 0; round < 40; round++) {
      Size size =
          new Size(
              FrameMetric.MIN_SIDE + random.nextInt(1 + 3 * round),
              FrameMetric.MIN_SIDE + random.nextInt(1 + 3 * round));
      int level = random.nextInt(256);
      Plane flat = Planes.of(size, (x, y) -> level);
      Plane noise = Planes.of(size, (x, y) -> random.nextInt(256));
      for (FrameMetric metric :
          List.of(
              new Ssim(size),
              new MultiScaleSsim(size),
              new ThreeComponentSsim(size),
              new GradientSimilarity(
                  size, GradientVariant.sgSim(Pooling.BOXES, Scaling.FOUR_SCALES)))) {
        assertThat(List.of(metric.score(flat, flat), metric.score(noise, noise)))
            .as("%s at %s", metric, size)
            .containsOnly(1.0);
        assertThat(metric.score(flat, noise)).isBetween(0.0, 0.7);
      }
      BlindFeatures features =
          new BlindFeatures().measure(flat, noise).measure(noise, flat).measure(flat, flat);
      assertThat(features.names())
          .as("at %s", size)
          .allMatch(name -> Double.isFinite(features.get(name)));
      try (VideoScorer vquad = new Vquad(size, round % 2 == 0)) {
        vquad.add(noise, flat, false, 40_000);
        assertThat(vquad.finish().mean()).isBetween(1.0, 2.0);
      }
    }
  }

  @Test
  void qualityMaps_damageInOneCorner_isDarkOnlyThere() {
    Plane damaged =
        Planes.of(
            SIZE, (x, y) -> x > 120 && y > 100 ? 255 * ((x + y) / 2 % 2) : REFERENCE.at(x, y));
    for (Plane map :
        List.of(
            QualityMaps.ssim(REFERENCE, damaged),
            QualityMaps.gradient(
                REFERENCE, damaged, GradientVariant.sgSim(Pooling.BOXES, Scaling.FOUR_SCALES)))) {
      assertThat(map.at(60, 40)).isEqualTo(255);
      assertThat(map.at(150, 125)).isLessThan(160);
    }
  }

  @Test
  void scores_summarise() {
    MetricScores scores = MetricScores.of(IntStream.rangeClosed(1, 60).asDoubleStream().toArray());
    assertThat(
            new double[] {
              scores.mean(),
              scores.min(),
              scores.worstFivePercentMean(true),
              scores.worstFivePercentMean(false),
              scores.between(0, 3).mean()
            })
        .containsExactly(30.5, 1, 2, 59, 2);
    assertThat(Decibels.ofSimilarity(0.99)).isCloseTo(20, within(1e-9));
  }
}
