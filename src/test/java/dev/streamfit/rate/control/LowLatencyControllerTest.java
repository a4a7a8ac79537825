package dev.streamfit.rate.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.streamfit.picture.Picture;
import dev.streamfit.rate.control.LowLatencyController.FramePlan;
import dev.streamfit.rate.model.BitModel;
import dev.streamfit.rate.model.RateModel;
import dev.streamfit.rate.model.StartingWeights;
import dev.streamfit.rate.x264.Quantiser;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LowLatencyControllerTest {
  private static final double SHARE = 10_000;
  private static final List<Picture> PICTURES =
      IntStream.range(1, 6).mapToObj(seed -> Textures.picture(10, seed)).toList();

  /** A lossless stand-in for x264: a frame takes the model's bits times a bias and some noise. */
  private static final class Encoder {
    final LowLatencyController controller =
        new LowLatencyController(Textures.SIZE, RateModel.RHO, 50);
    private final BitModel truth = new BitModel(StartingWeights.LOW_LATENCY.of(RateModel.RHO));
    private final double bias;
    private final Random random;
    private int frames;
    double totalBits;

    Encoder(double bias, long seed) {
      this.bias = bias;
      random = new Random(seed);
    }

    /** Codes some frames and returns the last one's plan. */
    FramePlan encode(int count, double shareBits) {
      Picture picture = PICTURES.get(frames % PICTURES.size());
      FramePlan plan = controller.plan(picture, frames++ == 0, shareBits);
      double bits = truth.bits(plan.counts()) * bias * (1 + 0.02 * random.nextGaussian());
      byte[] luma = picture.luma().samples();
      System.arraycopy(luma, 0, controller.reconstruction().luma().samples(), 0, luma.length);
      controller.learn(plan, bits);
      totalBits += bits;
      return count == 1 ? plan : encode(count - 1, shareBits);
    }

    double meanBits(int count, double shareBits) {
      double before = totalBits;
      encode(count, shareBits);
      return (totalBits - before) / count;
    }
  }

  @Property(seed = "1", tries = 12)
  void everyFrameGetsItsShareOnceTheBiasIsLearnt(
      @ForAll long seed,
      @ForAll @DoubleRange(min = 0.6, max = 1.6) double bias,
      @ForAll @IntRange(min = 5000, max = 30_000) int share) {
    Encoder encoder = new Encoder(bias, seed);
    encoder.encode(25, share);
    for (int frame = 0; frame < 15; frame++) {
      assertThat(encoder.meanBits(1, share)).isCloseTo(share, withinPercentage(10));
    }
    assertThat(encoder.totalBits).isCloseTo(40.0 * share, withinPercentage(1));
  }

  @Property(seed = "2", tries = 20)
  void frameMixesAtMostTwoQpsThatAreTwoApart(
      @ForAll @IntRange(min = 3000, max = 40_000) int share) {
    byte[] qps = new Encoder(1, 0).encode(3, share).macroblockQps();
    int[] used = IntStream.range(0, qps.length).map(at -> qps[at]).distinct().sorted().toArray();
    assertThat(qps).hasSize(10 * 6);
    assertThat(used[used.length - 1] - used[0]).isEqualTo(2 * (used.length - 1)).isIn(0, 2);
  }

  @Test
  void slightlyLargerShareGivesAFractionOfAQpLess() {
    double coarser = new Encoder(1, 0).encode(10, SHARE).meanQp();
    double finer = new Encoder(1, 0).encode(10, 1.05 * SHARE).meanQp();
    assertThat(coarser - finer).isStrictlyBetween(0.0, 1.0);
  }

  @Test
  void qpStopsAtItsLimitsWhenTheShareIsOutOfReach() {
    assertThat(new Encoder(1, 0).encode(3, 1e7).meanQp())
        .isEqualTo(LowLatencyController.TRANSPARENT_QP);
    assertThat(new Encoder(1, 0).encode(3, 10).meanQp()).isEqualTo(Quantiser.MAX_QP);
  }

  @Test
  void chargeIsRepaidInFullWithoutStarvingAFrame() {
    Encoder encoder = new Encoder(1, 0);
    encoder.encode(5, SHARE);
    encoder.controller.charge(10 * SHARE);
    assertThat(encoder.encode(1, SHARE).targetBits()).isEqualTo(0.4 * SHARE);
    encoder.encode(54, SHARE);
    assertThat(encoder.totalBits).isCloseTo(50 * SHARE, withinPercentage(1));
  }

  @Test
  void longUnderspendIsNotSavedUpForABurst() {
    Encoder encoder = new Encoder(1, 0);
    encoder.encode(10, 1e6);
    assertThat(encoder.encode(1, SHARE).targetBits()).isBetween(SHARE, 1.2 * SHARE);
  }

  @Test
  void oversizedIntraFrameIsRepaidSlowly() {
    LowLatencyController controller = new Encoder(1, 0).controller;
    controller.learn(controller.plan(PICTURES.get(0), true, SHARE), 4 * SHARE);
    controller.learn(controller.plan(PICTURES.get(1), false, SHARE), SHARE);
    assertThat(controller.plan(PICTURES.get(2), false, SHARE).targetBits())
        .isStrictlyBetween(0.95 * SHARE, SHARE);
  }
}
