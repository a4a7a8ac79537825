package dev.streamfit.rate.model;

import dev.streamfit.rate.analysis.BitTerm;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;

/** The bits per {@link BitTerm} before any learning. The two files say where theirs come from. */
public enum StartingWeights {
  I_FRAME,
  P_FRAME,
  B_FRAME,
  LOW_LATENCY;

  /** Zhang's starting value for θ, the bits per non-zero coefficient (Eq. 4.3). */
  private static final double THETA = 5.4;

  /** Zhang's starting value for γ_mot (Eq. 4.10). {@code rho-mv} starts at a chosen half of it. */
  private static final double GAMMA = 10.3;

  /** Chosen: where θ also pays for the headers, they are taken to cost as much as the texture. */
  private static final double THETA_WITH_HEADERS = 2 * THETA;

  private static final Properties SHIPPED = load("look-ahead.properties", "low-latency.properties");

  /** The weights for this kind of frame. A term that is left out costs nothing. */
  public Map<BitTerm, Double> of(RateModel model) {
    Map<BitTerm, Double> weights = new EnumMap<>(BitTerm.class);
    if (model == RateModel.RHO) {
      for (BitTerm term : BitTerm.values()) {
        weights.put(term, Double.valueOf(SHIPPED.getProperty(name() + "." + term.name(), "0")));
      }
    } else {
      boolean countsVectors = model == RateModel.RHO_MV;
      weights.put(BitTerm.COEFFICIENTS, countsVectors ? THETA : THETA_WITH_HEADERS);
      weights.put(BitTerm.INTRA_COEFFICIENTS, countsVectors ? THETA : THETA_WITH_HEADERS);
      weights.put(BitTerm.VECTORS, countsVectors ? GAMMA / 2 : 0);
    }
    return weights;
  }

  private static Properties load(String... files) {
    Properties properties = new Properties();
    for (String file : files) {
      try (InputStream in = StartingWeights.class.getResourceAsStream(file)) {
        properties.load(Objects.requireNonNull(in, file));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return properties;
  }
}
