package dev.streamfit.study.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.Pair;

/** Fits a model family to observations by Levenberg–Marquardt. The weights are chosen values. */
record QualityModelFitter(ModelFamily family, List<List<Observation>> groups) {
  /**
   * A choice depends on the differences between candidates at one rate, so these count for more
   * than the error that they share.
   */
  private static final double DIFFERENCE_WEIGHT = 4;

  /** A candidate that scores this far under the best counts half, since it is never chosen. */
  private static final double HALF_WEIGHT_POINTS = 8;

  /** Larger errors count linearly, so that one odd clip cannot bend the fit. */
  private static final double OUTLIER_POINTS = 8;

  /** Holds a coefficient that the data says little about near its start. */
  private static final double RIDGE_WEIGHT = 2;

  private static final int MAX_ITERATIONS = 40;
  private static final double DERIVATIVE_STEP = 1e-6;
  private static final double NON_FINITE_RESIDUAL = 1e4;

  /** The observations grouped by clip and rate: each group is one choice. */
  static List<List<Observation>> rateGroups(List<Observation> observations) {
    Map<String, List<Observation>> groups = new LinkedHashMap<>();
    for (Observation each : observations) {
      String key = each.clip().name() + "/" + each.target().bitsPerSecond();
      groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(each);
    }
    return List.copyOf(groups.values());
  }

  static double bestScore(List<Observation> group) {
    return group.stream().mapToDouble(Observation::score).max().orElseThrow();
  }

  static double[] fit(ModelFamily family, List<Observation> observations) {
    QualityModelFitter fitter = new QualityModelFitter(family, rateGroups(observations));
    LeastSquaresBuilder problem =
        new LeastSquaresBuilder()
            .start(family.initialCoefficients())
            .target(new double[fitter.residuals(family.initialCoefficients()).length])
            .model(fitter::linearise)
            .checker((iteration, previous, current) -> iteration >= MAX_ITERATIONS)
            .maxIterations(Integer.MAX_VALUE)
            .maxEvaluations(Integer.MAX_VALUE);
    return new LevenbergMarquardtOptimizer()
        .withCostRelativeTolerance(1e-6)
        .optimize(problem.build())
        .getPoint()
        .toArray();
  }

  private Pair<RealVector, RealMatrix> linearise(RealVector point) {
    double[] errors = residuals(point.toArray());
    double[][] jacobian = new double[errors.length][point.getDimension()];
    for (int column = 0; column < point.getDimension(); column++) {
      double[] moved = point.toArray();
      moved[column] += DERIVATIVE_STEP;
      double[] movedErrors = residuals(moved);
      for (int row = 0; row < errors.length; row++) {
        jacobian[row][column] = (movedErrors[row] - errors[row]) / DERIVATIVE_STEP;
      }
    }
    return new Pair<>(
        new ArrayRealVector(errors, false), new Array2DRowRealMatrix(jacobian, false));
  }

  private double[] residuals(double[] coefficients) {
    ToDoubleFunction<Observation> model = family.model(coefficients);
    DoubleStream.Builder errors = DoubleStream.builder();
    for (List<Observation> group : groups) {
      double best = bestScore(group);
      double[] rawErrors = new double[group.size()];
      double[] weights = new double[group.size()];
      double weightedError = 0;
      for (int index = 0; index < rawErrors.length; index++) {
        rawErrors[index] = model.applyAsDouble(group.get(index)) - group.get(index).score();
        weights[index] = 1 / (1 + (best - group.get(index).score()) / HALF_WEIGHT_POINTS);
        weightedError += weights[index] * rawErrors[index];
      }
      double bias = weightedError / StatUtils.sum(weights);
      for (int index = 0; index < rawErrors.length; index++) {
        double error = weights[index] * (bias + DIFFERENCE_WEIGHT * (rawErrors[index] - bias));
        errors.add(error / Math.sqrt(Math.hypot(1, error / OUTLIER_POINTS)));
      }
    }
    double[] start = family.initialCoefficients();
    for (int index = 0; index < start.length; index++) {
      errors.add(RIDGE_WEIGHT * (coefficients[index] - start[index]));
    }
    Arrays.stream(family.constraints(coefficients)).forEach(errors);
    return errors
        .build()
        .map(error -> Double.isFinite(error) ? error : NON_FINITE_RESIDUAL)
        .toArray();
  }
}
