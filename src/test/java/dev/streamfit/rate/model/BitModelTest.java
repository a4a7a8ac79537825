package dev.streamfit.rate.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.streamfit.rate.analysis.BitTerm;
import dev.streamfit.rate.analysis.TermCounts;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BitModelTest {
  @Test
  void modelLearnsEachWeightFromTotalsAlone() {
    BitModel model =
        new BitModel(Map.of(BitTerm.COEFFICIENTS, 5.0, BitTerm.NON_ZERO_VECTOR_DIFFERENCES, 5.0));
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

  /** A misspelt name would otherwise be read as a weight of zero. */
  @ParameterizedTest
  @ValueSource(strings = {"look-ahead.properties", "low-latency.properties"})
  void everyShippedWeightNamesAFrameTypeAndATerm(String file) throws IOException {
    Properties weights = new Properties();
    try (InputStream in = StartingWeights.class.getResourceAsStream(file)) {
      weights.load(in);
    }
    List<String> names =
        Arrays.stream(StartingWeights.values())
            .flatMap(type -> Arrays.stream(BitTerm.values()).map(term -> type + "." + term))
            .toList();
    assertThat(weights.stringPropertyNames()).isNotEmpty().isSubsetOf(names);
  }

  @Test
  void curveInterpolatesBetweenWholeQpsAndHoldsBeyondItsEnds() {
    BitCurve curve = BitCurve.of(qp -> 1000 - 10 * qp);
    assertThat(curve.at(20.5)).isEqualTo(795);
    assertThat(curve.at(-3)).isEqualTo(1000);
    assertThat(curve.at(99)).isEqualTo(370);
  }

  @Test
  void costSampleReadBackFromJsonEqualsTheOriginal() throws IOException {
    CostSample sample =
        new CostSample(5, List.of(BitCurve.of(qp -> 1e5 / (qp + 3))), List.of(BitCurve.ZERO));
    ObjectMapper json = new ObjectMapper();
    assertThat(json.readValue(json.writeValueAsString(sample), CostSample.class))
        .isEqualTo(sample)
        .hasSameHashCodeAs(sample);
  }
}
