package dev.streamfit.rate.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.streamfit.picture.BitRate;
import dev.streamfit.testing.Clips;
import dev.streamfit.transcode.X264Statistics;
import dev.streamfit.transcode.settings.Settings;
import dev.streamfit.transcode.settings.Target;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HeaderModelTest {
  private static final List<X264Statistics.Truth> FRAMES = new ArrayList<>();

  @BeforeAll
  static void encode(@TempDir Path folder) throws IOException {
    for (int kbps : new int[] {80, 700}) {
      Settings settings =
          Settings.of(new Target.VideoRate(BitRate.ofKbps(kbps))).withFixed(Clips.SIZE, 1);
      FRAMES.addAll(X264Statistics.of(Clips.brief(), settings, folder));
    }
  }

  private static double shippedRSquared(HeaderFit fit) {
    return fit.rSquared(fit.shippedWeights(), FRAMES);
  }

  /** Motion bits carry over least well from clip to clip; the controller learns them as it goes. */
  @Test
  void shippedWeightsExplainEachKindOfBitsThatX264Reports() {
    assertThat(shippedRSquared(HeaderFit.TEXTURE)).isGreaterThan(0.95);
    assertThat(shippedRSquared(HeaderFit.MOTION)).isGreaterThan(0.4);
    assertThat(shippedRSquared(HeaderFit.OTHER)).isGreaterThan(0.6);
  }

  /** Tests stage one's counts, whatever the weights: how well learning could do on this clip. */
  @Test
  void countsExplainHeaderBitsOnceFittedToTheClip() {
    assertThat(HeaderFit.MOTION.rSquared(HeaderFit.MOTION.weights(FRAMES), FRAMES))
        .isGreaterThan(0.85);
    assertThat(HeaderFit.OTHER.rSquared(HeaderFit.OTHER.weights(FRAMES), FRAMES))
        .isGreaterThan(0.5);
  }
}
