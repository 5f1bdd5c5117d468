package prestoml.model;

import java.io.Serializable;
import java.util.Optional;
import prestoml.util.Checks;
import prestoml.util.Features;
import prestoml.util.Text;

/**
 * Boundaries laid out for scoring. With {@link #variances}, it gives the predictive mean: each
 * chance is averaged over what is unknown of the row's levels. Thread-safe.
 */
public final class Predictor implements Serializable {

  private final Boundaries boundaries;
  private final Link link;

  /** Null if the log-odds are taken as they are. */
  private final Predictor variances;

  // [feature * boundaries + boundary]. Rebuilt after shipping, so that zeros never travel.
  private transient volatile double[] table;

  /** Under the logit. */
  public Predictor(Boundaries boundaries) {
    this(boundaries, Link.LOGIT);
  }

  public Predictor(Boundaries boundaries, Link link) {
    this(boundaries, link, null);
  }

  /** {@code variances} is as {@link #variances()} gives it, or null. */
  public Predictor(Boundaries boundaries, Link link, Boundaries variances) {
    Checks.require(
        variances == null
            || (variances.count() == boundaries.count()
                && variances.numFeatures() == boundaries.numFeatures()),
        "the variances do not match the coefficients");
    this.link = link;
    this.boundaries = boundaries;
    this.variances = variances == null ? null : new Predictor(variances);
  }

  /**
   * The variance over which a row's log-odds are averaged, which is linear in its features too. An
   * intercept is that of a row whose levels are all new.
   */
  public Optional<Boundaries> variances() {
    return Optional.ofNullable(variances).map(Predictor::boundaries);
  }

  public Boundaries boundaries() {
    return boundaries;
  }

  public Link link() {
    return link;
  }

  /** The repaired log-odds of reaching each stage after the first, for a dense row. */
  public double[] logOdds(double[] values, double offset) {
    requireLength(values.length);
    return finished(
        sums(values), variances == null ? null : variances.sums(values), null, values, offset);
  }

  private double[] sums(double[] values) {
    double[] weights = table();
    int count = boundaries.count();
    double[] logOdds = boundaries.intercepts().clone();
    // Three boundaries at a time: their sums overlap in the processor, and most funnels need one
    // round.
    for (int k = 0; k < count; k += 3) {
      int second = Math.min(k + 1, count - 1);
      int third = Math.min(k + 2, count - 1);
      double a = logOdds[k];
      double b = logOdds[second];
      double c = logOdds[third];
      for (int j = 0, at = 0; j < values.length; j++, at += count) {
        a += weights[at + k] * values[j];
        b += weights[at + second] * values[j];
        c += weights[at + third] * values[j];
      }
      logOdds[k] = a;
      logOdds[second] = b;
      logOdds[third] = c;
    }
    return logOdds;
  }

  /** The same for an encoded row. */
  public double[] logOdds(Features row) {
    return logOdds(row.size(), row.indices(), row.values(), row.offset());
  }

  /** The same for a sparse row. */
  public double[] logOdds(int size, int[] indices, double[] values, double offset) {
    requireLength(size);
    return finished(
        sums(indices, values),
        variances == null ? null : variances.sums(indices, values),
        indices,
        values,
        offset);
  }

  private double[] sums(int[] indices, double[] values) {
    int size = boundaries.numFeatures();
    double[] weights = table();
    double[] logOdds = boundaries.intercepts().clone();
    for (int i = 0; i < indices.length; i++) {
      if (indices[i] < 0 || indices[i] >= size) {
        throw new IllegalArgumentException(
            "index " + indices[i] + " is outside a vector of length " + size);
      }
      int at = indices[i] * logOdds.length;
      for (int k = 0; k < logOdds.length; k++) {
        logOdds[k] += weights[at + k] * values[i];
      }
    }
    return logOdds;
  }

  /**
   * The same from the linear predictors, and from their variances if the model has some. The first
   * array is reused.
   */
  double[] logOdds(double[] predictors, double[] rowVariances, double offset) {
    return finished(predictors, rowVariances, null, new double[0], offset);
  }

  /**
   * From the linear predictors to repaired log-odds. A NaN or infinite value spoils the sum even
   * under a zero coefficient, so one check finds it.
   */
  private double[] finished(
      double[] logOdds, double[] rowVariances, int[] indices, double[] values, double offset) {
    for (int k = 0; k < logOdds.length; k++) {
      logOdds[k] = link.logOdds(logOdds[k] + offset);
      if (!Double.isFinite(logOdds[k])) {
        if (!Double.isFinite(offset)) {
          throw new IllegalArgumentException("the offset is " + offset);
        }
        for (int i = 0; i < values.length; i++) {
          if (!Double.isFinite(values[i])) {
            throw new IllegalArgumentException(
                Text.format(
                    "the vector holds %s at index %s",
                    values[i], indices == null ? i : indices[i]));
          }
        }
        throw new IllegalArgumentException(
            "the vector's values are so large that its log-odds overflow");
      }
      if (rowVariances != null) {
        logOdds[k] = LogisticNormal.meanLogOdds(logOdds[k], rowVariances[k]);
      }
    }
    Reach.repair(logOdds);
    return logOdds;
  }

  private void requireLength(int length) {
    if (length != boundaries.numFeatures()) {
      throw new IllegalArgumentException(
          Text.format(
              "the vector has length %s, but the model has %d {feature|features}",
              length, boundaries.numFeatures()));
    }
  }

  private double[] table() {
    double[] built = table;
    if (built == null) {
      int count = boundaries.count();
      int[] features = boundaries.features();
      built = new double[boundaries.numFeatures() * count];
      for (int k = 0; k < count; k++) {
        for (int i = 0; i < features.length; i++) {
          built[features[i] * count + k] = boundaries.coefficients()[k][i];
        }
      }
      table = built;
    }
    return built;
  }
}
