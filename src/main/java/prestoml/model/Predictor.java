package prestoml.model;

import java.io.Serializable;
import java.util.List;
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
  private final Boundaries variances;

  // Rebuilt after shipping, so that zeros never travel.
  private transient volatile WeightTable table;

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
    this.variances = variances;
  }

  /**
   * The variance over which a row's log-odds are averaged, which is linear in its features too. An
   * intercept is that of a row whose levels are all new.
   */
  public Optional<Boundaries> variances() {
    return Optional.ofNullable(variances);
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
    return finished(table().times(null, values), null, values, offset);
  }

  /** The same for an encoded row. */
  public double[] logOdds(Features row) {
    return logOdds(row.size(), row.indices(), row.values(), row.offset());
  }

  /** The same for a sparse row. */
  public double[] logOdds(int size, int[] indices, double[] values, double offset) {
    requireLength(size);
    for (int index : indices) {
      if (index < 0 || index >= size) {
        throw new IllegalArgumentException(
            "index " + index + " is outside a vector of length " + size);
      }
    }
    return finished(table().times(indices, values), indices, values, offset);
  }

  /** The same from the row's sums by the {@link #table}. */
  double[] logOddsOfSums(double[] sums, double offset) {
    return finished(sums, null, new double[0], offset);
  }

  /**
   * From the linear predictors to repaired log-odds. A NaN or infinite value spoils the sum even
   * under a zero coefficient, so one check finds it.
   */
  private double[] finished(double[] sums, int[] indices, double[] values, double offset) {
    double[] logOdds = new double[boundaries.count()];
    for (int k = 0; k < logOdds.length; k++) {
      logOdds[k] = link.logOdds(sums[k] + offset);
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
      if (variances != null) {
        logOdds[k] = LogisticNormal.meanLogOdds(logOdds[k], sums[logOdds.length + k]);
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

  /** The linear predictors, and then any variances: all that a row is summed for. */
  WeightTable table() {
    WeightTable built = table;
    if (built == null) {
      built =
          WeightTable.of(variances == null ? List.of(boundaries) : List.of(boundaries, variances));
      table = built;
    }
    return built;
  }
}
