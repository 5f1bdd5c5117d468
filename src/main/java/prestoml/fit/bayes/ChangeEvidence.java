package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import prestoml.feature.CovarianceForm;
import prestoml.model.EffectChanges;
import prestoml.model.LaplaceApproximation;
import prestoml.model.LaplaceSummary;
import prestoml.util.Matrices;

/**
 * How strongly the rows say that a part's effect differs between two neighbouring boundaries. The
 * effect is estimated from the earlier boundary alone, and the later one's residuals about it are
 * tested. docs/explaining.md has the rule.
 *
 * @param stopped for each boundary, the share of the weight that did not reach it
 */
public record ChangeEvidence(LaplaceApproximation posterior, double[] stopped) {
  /** The prior variances of a change that are tried, in log-odds. */
  private static final double[] VARIANCES = {0.05 * 0.05, 0.15 * 0.15, 0.5 * 0.5};

  /** So many of the largest changes are checked for standing in for each other. */
  private static final int COMPARED = 48;

  /** One pass over a sample of the rows. */
  public EffectChanges changes(int[] partOf, int parts, FitDiagnostics diagnostics) {
    int boundaries = stopped.length;
    double[][] sizes = new double[parts][boundaries];
    IntStream.range(0, parts).forEach(p -> Arrays.setAll(sizes[p], k -> k == 0 ? 0 : size(p, k)));
    double[][] overlaps =
        diagnostics.overlaps(
            partOf,
            parts,
            IntStream.range(0, parts)
                .boxed()
                .sorted(Comparator.comparingDouble(p -> -Arrays.stream(sizes[p]).sum()))
                .limit(COMPARED)
                .mapToInt(p -> p)
                .toArray());
    double[][] evidence = new double[parts][boundaries];
    IntStream.range(0, parts)
        .forEach(p -> Arrays.setAll(evidence[p], k -> k == 0 ? 0 : of(p, k, overlaps[p][k])));
    return new EffectChanges(evidence, sizes);
  }

  /**
   * The standard deviation of a part's change before a boundary, over rows weighted by their
   * curvature.
   */
  public double size(int part, int boundary) {
    double[] change = change(part, boundary);
    double[] product = posterior.part(part).times(boundary, change);
    return Math.sqrt(
        Math.max(
            0, IntStream.range(0, change.length).mapToDouble(i -> change[i] * product[i]).sum()));
  }

  private double[] change(int part, int boundary) {
    return IntStream.range(posterior.starts()[part], posterior.starts()[part + 1])
        .mapToDouble(j -> posterior.mode()[boundary][j] - posterior.mode()[boundary - 1][j])
        .toArray();
  }

  /**
   * The log of the Bayes factor for a change against none. Other parts make the evidence so many
   * times {@code overlap} weaker.
   */
  public double of(int part, int boundary, double overlap) {
    if (posterior.part(part).size() == 0) {
      return 0;
    }
    // The two boundaries share their events, so the earlier estimate errs as the later residuals
    // do. That is credited only so far as to cancel its own noise.
    double noise = Math.max(0, 1 - 1.6 * stopped[boundary - 1] / stopped[boundary]);
    DoubleUnaryOperator evidence =
        posterior.part(part).form() == CovarianceForm.DENSE
            ? together(part, boundary, noise, overlap)
            : apart(part, boundary, noise, overlap);
    double[] logs = Arrays.stream(VARIANCES).map(evidence).toArray();
    double largest = Arrays.stream(logs).max().orElseThrow();
    return largest
        + Math.log(Arrays.stream(logs).map(log -> Math.exp(log - largest)).average().orElseThrow());
  }

  private DoubleUnaryOperator apart(int part, int boundary, double noise, double overlap) {
    LaplaceSummary.Part own = posterior.part(part);
    double[] change = change(part, boundary);
    double[] before = posterior.pull(part, boundary - 1);
    double[] scores = posterior.pull(part, boundary);
    double[] information = new double[scores.length];
    double[] variances = new double[scores.length];
    for (int i = 0; i < scores.length; i++) {
      double variance = posterior.priorVariance(part, i, 0);
      variances[i] = variance / (1 + variance * posterior.curvature(part, i, boundary - 1));
      information[i] = posterior.curvature(part, i, boundary);
      double move =
          variances[i]
              * (before[i]
                  - posterior.mode()[boundary - 1][posterior.starts()[part] + i] / variance);
      scores[i] += information[i] * (change[i] - move);
    }
    // The intercept takes up what all levels have in common.
    double common =
        own.form() == CovarianceForm.LEVELS
            ? Arrays.stream(scores).sum()
                * posterior.overstated(part, 0)
                / posterior.memory().totals()[boundary]
            : 0;
    for (int i = 0; i < scores.length; i++) {
      double weaker = overlap * (1 + noise * information[i] * variances[i]);
      double unit = own.unit(i) > 0 ? own.unit(i) : 1;
      scores[i] = (scores[i] - common * information[i]) / (weaker * unit);
      information[i] /= weaker * unit * unit;
    }
    return variance ->
        IntStream.range(0, scores.length)
                .mapToDouble(
                    i ->
                        scores[i] * scores[i] / (1 / variance + information[i])
                            - Math.log1p(variance * information[i]))
                .sum()
            / 2;
  }

  private DoubleUnaryOperator together(int part, int boundary, double noise, double overlap) {
    int size = posterior.part(part).size();
    RealMatrix earlier = posterior.curvatures(part, boundary - 1);
    double[] before = posterior.pull(part, boundary - 1);
    for (int i = 0; i < size; i++) {
      double precision = 1 / posterior.priorVariance(part, i, 0);
      earlier.addToEntry(i, i, precision);
      before[i] -= precision * posterior.mode()[boundary - 1][posterior.starts()[part] + i];
    }
    RealMatrix covariance = Matrices.inverse(earlier, 0);
    RealMatrix later = posterior.curvatures(part, boundary);
    RealMatrix score =
        new Array2DRowRealMatrix(posterior.pull(part, boundary))
            .add(
                later.multiply(
                    new Array2DRowRealMatrix(change(part, boundary))
                        .subtract(covariance.multiply(new Array2DRowRealMatrix(before)))));
    // (1 + noise later covariance)^-1, by way of a symmetric matrix.
    RealMatrix weaker =
        earlier
            .multiply(Matrices.inverse(earlier.add(later.scalarMultiply(noise)), 0))
            .scalarMultiply(1 / overlap);
    RealMatrix information = weaker.multiply(later);
    return variance -> Matrices.logBayesFactor(information, weaker.multiply(score), variance);
  }
}
