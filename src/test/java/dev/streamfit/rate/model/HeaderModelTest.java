package dev.streamfit.rate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.streamfit.picture.BitRate;
import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.TermCounts;
import dev.streamfit.testing.Clips;
import dev.streamfit.transcode.X264Statistics;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HeaderModelTest {
  @Test
  void shippedWeightsExplainEachKindOfBitsThatX264Reports(@TempDir Path folder) throws IOException {
    List<X264Statistics.Truth> frames = new ArrayList<>();
    for (int kbps : new int[] {80, 700}) {
      Settings settings =
          Settings.of(new Target.VideoRate(BitRate.ofKbps(kbps))).withFixed(Clips.SIZE, 1);
      frames.addAll(X264Statistics.of(Clips.brief(), settings, folder));
    }
    assertThat(HeaderFit.TEXTURE.rSquared(HeaderFit.TEXTURE.shippedWeights(), frames))
        .isGreaterThan(0.95);
    assertThat(HeaderFit.MOTION.rSquared(HeaderFit.MOTION.weights(frames), frames))
        .isGreaterThan(0.85);
    assertThat(HeaderFit.OTHER.rSquared(HeaderFit.OTHER.weights(frames), frames))
        .isGreaterThan(0.5);
  }

  @Test
  void modelLearnsEachWeightFromTotalsAlone() {
    TermCounts start = new TermCounts();
    start.add(BitTerm.COEFFICIENTS, 5);
    start.add(BitTerm.NON_ZERO_VECTOR_DIFFERENCES, 5);
    BitModel model = new BitModel(start);
    Random random = new Random(4);
    for (int frame = 0; frame < 60; frame++) {
      TermCounts counts = new TermCounts();
      counts.add(BitTerm.COEFFICIENTS, random.nextInt(2000));
      counts.add(BitTerm.NON_ZERO_VECTOR_DIFFERENCES, random.nextInt(2000));
      model.learn(
          counts,
          7 * counts.get(BitTerm.COEFFICIENTS)
              + 3 * counts.get(BitTerm.NON_ZERO_VECTOR_DIFFERENCES));
    }
    TermCounts texture = new TermCounts();
    texture.add(BitTerm.COEFFICIENTS, 1);
    assertThat(model.bits(texture)).isCloseTo(7, within(0.6));
  }
}
