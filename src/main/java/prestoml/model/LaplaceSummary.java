package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import prestoml.feature.CovarianceForm;

/**
 * What a fit keeps of its rows: the reach loss's quadratic at the mode, with terms between the
 * features of one part and none between parts. Its slope there follows from the prior. Part of the
 * saved format.
 *
 * @param events how many the rows stand for
 * @param totals for each boundary, the curvature in its intercept
 * @param intercepts the mode's, before they were moved for new rows
 * @param offsets the loss's, for a refresh in which one side of a boundary has no rows
 * @param excess the observed rates over those that the mode predicts for rows that are new to it
 * @param overstated for each group, how many times the loss overstates the evidence
 * @param fading the part of that which is due to forgetting: sum(w^2) / sum(w) over the rows' faded
 *     weights. Faded rows are less noisy than their weight says, so it is at most 1
 * @param growth {@link LevelScales#growth} at the first fit
 */
public record LaplaceSummary(
    double events,
    double[] totals,
    double[] intercepts,
    double[] offsets,
    double[] excess,
    double[] overstated,
    double fading,
    double[] growth,
    List<Part> parts,
    int refreshes)
    implements Serializable {
  public LaplaceSummary {
    parts = List.copyOf(parts);
    int boundaries = totals.length;
    if (Stream.of(intercepts, offsets, excess, growth)
            .anyMatch(values -> values.length != boundaries)
        || parts.stream().anyMatch(part -> part.centres.length != boundaries)) {
      throw new IllegalArgumentException("its record of the training rows is incomplete");
    }
  }

  /**
   * Some neighbouring features, over rows that are weighted by their curvature.
   *
   * @param centres the means, as [boundary][feature]
   * @param spreads for each boundary, the variances or the lower triangle of covariances; null for
   *     levels
   * @param units the steps that the prior is on; null if all are 1
   */
  public record Part(CovarianceForm form, float[][] centres, float[][] spreads, float[] units)
      implements Serializable {
    public Part {
      Objects.requireNonNull(form);
      int size = centres[0].length;
      int length = form == CovarianceForm.DENSE ? size * (size + 1) / 2 : size;
      if (Arrays.stream(centres).anyMatch(line -> line.length != size)
          || (units != null && units.length != size)
          || (form != CovarianceForm.LEVELS
              && (spreads.length != centres.length
                  || Arrays.stream(spreads).anyMatch(line -> line.length != length)))) {
        throw new IllegalArgumentException("its record of a column is incomplete");
      }
    }

    public int size() {
      return centres[0].length;
    }

    public double unit(int feature) {
      return units == null ? 1 : units[feature];
    }

    public double covariance(int boundary, int i, int j) {
      return switch (form) {
        case LEVELS -> centres[boundary][i] * ((i == j ? 1.0 : 0.0) - centres[boundary][j]);
        case DENSE -> spreads[boundary][PredictiveVariance.place(i, j)];
        case APART -> i == j ? spreads[boundary][i] : 0;
      };
    }

    /** The covariance matrix times {@code direction}. */
    public double[] times(int boundary, double[] direction) {
      float[] means = centres[boundary];
      double mean = 0;
      for (int i = 0; i < means.length; i++) {
        mean += means[i] * direction[i];
      }
      double[] product = new double[means.length];
      for (int i = 0; i < product.length; i++) {
        if (form == CovarianceForm.DENSE) {
          for (int j = 0; j < product.length; j++) {
            product[i] += covariance(boundary, i, j) * direction[j];
          }
        } else {
          product[i] =
              form == CovarianceForm.LEVELS
                  ? means[i] * (direction[i] - mean)
                  : spreads[boundary][i] * direction[i];
        }
      }
      return product;
    }

    /** A dense part with one more feature, which the rows never had. */
    public Part extended() {
      int size = size() + 1;
      return new Part(
          form,
          Arrays.stream(centres).map(line -> Arrays.copyOf(line, size)).toArray(float[][]::new),
          Arrays.stream(spreads)
              .map(line -> Arrays.copyOf(line, size * (size + 1) / 2))
              .toArray(float[][]::new),
          null);
    }

    /** Levels in another order. A source of -1 makes one with no history. */
    public Part ofLevels(int[] sources) {
      float[][] moved = new float[centres.length][sources.length];
      for (int k = 0; k < moved.length; k++) {
        for (int i = 0; i < sources.length; i++) {
          moved[k][i] = sources[i] < 0 ? 0 : centres[k][sources[i]];
        }
      }
      return new Part(form, moved, null, null);
    }
  }

  public LaplaceSummary with(List<Part> others, double[] byGroup) {
    return new LaplaceSummary(
        events, totals, intercepts, offsets, excess, byGroup, fading, growth, others, refreshes);
  }

  public LaplaceSummary withGrowth(double[] measured) {
    return new LaplaceSummary(
        events,
        totals,
        intercepts,
        offsets,
        excess,
        overstated,
        fading,
        measured,
        parts,
        refreshes);
  }
}
