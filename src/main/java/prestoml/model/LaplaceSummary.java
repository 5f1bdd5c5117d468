package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.CovarianceForm;
import prestoml.util.Checks;

/**
 * What a fit keeps of its rows: the reach loss's quadratic at the mode, with products of the
 * features within each term, and none across terms. Its slope there follows from the prior.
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
    List<Moments> terms,
    int refreshes)
    implements Serializable {
  public LaplaceSummary {
    terms = List.copyOf(terms);
    int boundaries = totals.length;
    Checks.require(
        Stream.of(intercepts, offsets, excess, growth).allMatch(own -> own.length == boundaries)
            && terms.stream().allMatch(term -> term.centres.length == boundaries),
        "its record of the training rows is incomplete");
  }

  /**
   * Some neighbouring features, over rows that are weighted by their curvature.
   *
   * @param centres the means, as [boundary][feature]
   * @param covariances for each boundary, the variances or the lower triangle of covariances; null
   *     for levels; for a forecast, the variances of the coefficients instead
   * @param units the steps that the prior is on; null if all are 1
   * @param slopes as {@link LaplaceApproximation#pull}, where limits on the signs help the prior to
   *     balance them; else null
   */
  public record Moments(
      CovarianceForm form,
      float[][] centres,
      float[][] covariances,
      float[] units,
      float[][] slopes)
      implements Serializable {
    public Moments {
      Objects.requireNonNull(form);
      int size = centres[0].length;
      int length = form.length(size);
      if (Arrays.stream(centres).anyMatch(line -> line.length != size)
          || (units != null && units.length != size)
          || (slopes != null
              && (slopes.length != centres.length
                  || Arrays.stream(slopes).anyMatch(line -> line.length != size)))
          || (form != CovarianceForm.ONE_HOT
              && (covariances.length != centres.length
                  || Arrays.stream(covariances).anyMatch(line -> line.length != length)))) {
        throw new IllegalArgumentException("its record of a column is incomplete");
      }
    }

    /** Of rows that all had these features. */
    public static Moments constant(CovarianceForm form, double[] features, int boundaries) {
      int size = features.length;
      float[][] centres = new float[boundaries][size];
      for (int i = 0; form != CovarianceForm.FORECAST && i < size; i++) {
        for (float[] line : centres) {
          line[i] = (float) features[i];
        }
      }
      int length = form.length(size);
      return new Moments(
          form,
          centres,
          form == CovarianceForm.ONE_HOT ? null : new float[boundaries][length],
          null,
          null);
    }

    /** Of a term whose coefficients have these variances. */
    public static Moments forecast(double[][] variances) {
      float[][] rounded = new float[variances.length][variances[0].length];
      for (int k = 0; k < rounded.length; k++) {
        for (int i = 0; i < rounded[k].length; i++) {
          rounded[k][i] = (float) variances[k][i];
        }
      }
      return new Moments(
          CovarianceForm.FORECAST,
          new float[rounded.length][rounded[0].length],
          rounded,
          null,
          null);
    }

    public int size() {
      return centres[0].length;
    }

    public double unit(int feature) {
      return units == null ? 1 : units[feature];
    }

    public double covariance(int boundary, int i, int j) {
      return switch (form) {
        case ONE_HOT -> centres[boundary][i] * ((i == j ? 1.0 : 0.0) - centres[boundary][j]);
        case DENSE -> covariances[boundary][PredictiveVariance.place(i, j)];
        case DIAGONAL -> i == j ? covariances[boundary][i] : 0;
        case FORECAST -> 0;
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
      for (int i = 0; form != CovarianceForm.FORECAST && i < product.length; i++) {
        if (form == CovarianceForm.DENSE) {
          for (int j = 0; j < product.length; j++) {
            product[i] += covariance(boundary, i, j) * direction[j];
          }
        } else {
          product[i] =
              form == CovarianceForm.ONE_HOT
                  ? means[i] * (direction[i] - mean)
                  : covariances[boundary][i] * direction[i];
        }
      }
      return product;
    }

    /** Of the features at these positions. A position of -1 makes one that the rows never had. */
    public Moments select(int[] sources) {
      IntStream.Builder pairs = IntStream.builder();
      for (int i = 0; form == CovarianceForm.DENSE && i < sources.length; i++) {
        for (int j = 0; j <= i; j++) {
          boolean isNew = sources[i] < 0 || sources[j] < 0;
          pairs.add(isNew ? -1 : PredictiveVariance.place(sources[i], sources[j]));
        }
      }
      int[] entries = form == CovarianceForm.DENSE ? pairs.build().toArray() : sources;
      return new Moments(
          form,
          select(centres, sources),
          covariances == null ? null : select(covariances, entries),
          units == null ? null : select(new float[][] {units}, sources)[0],
          slopes == null ? null : select(slopes, sources));
    }

    private static float[][] select(float[][] lines, int[] sources) {
      float[][] selected = new float[lines.length][sources.length];
      for (int k = 0; k < lines.length; k++) {
        for (int i = 0; i < sources.length; i++) {
          selected[k][i] = sources[i] < 0 ? 0 : lines[k][sources[i]];
        }
      }
      return selected;
    }
  }

  public LaplaceSummary with(List<Moments> others, double[] byGroup) {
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
        terms,
        refreshes);
  }
}
