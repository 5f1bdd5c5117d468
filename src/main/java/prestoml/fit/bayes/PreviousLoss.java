package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.feature.CovarianceForm;
import prestoml.loss.Coefficients;
import prestoml.loss.Gradient;
import prestoml.loss.GramShape;
import prestoml.model.LaplaceApproximation;
import prestoml.model.LaplaceSummary;
import prestoml.solver.Objective;

/**
 * Earlier rows in a refresh. Their loss is replaced by its quadratic, which the driver adds to each
 * pass's sums, so the solver sees old and new rows as one table.
 */
public final class PreviousLoss {
  private final LaplaceApproximation posterior;
  private final double kept;
  private final double weight;
  private final double[] means;
  private final int[] termOf;

  // [boundary][term][position].
  private final double[][][] slopes;

  /**
   * The rows had {@code weight} and the features' {@code means}. The share {@code kept} of that
   * weight stays.
   */
  public PreviousLoss(LaplaceApproximation posterior, double weight, double[] means, double kept) {
    this.posterior = posterior;
    this.kept = kept;
    this.weight = kept * weight;
    this.means = means;
    int terms = posterior.laplace().terms().size();
    termOf = posterior.features().termOf();
    slopes = new double[posterior.boundaries()][terms][];
    for (int p = 0; p < terms; p++) {

      for (int k = 0; k < slopes.length; k++) {
        slopes[k][p] = posterior.pull(p, k);
        for (int i = 0; i < slopes[k][p].length; i++) {
          slopes[k][p][i] *= -kept * posterior.overstated(p, i);
        }
      }
    }
  }

  LaplaceSummary laplace() {
    return posterior.laplace();
  }

  double events() {
    return kept * laplace().events();
  }

  /**
   * How many times the loss overstates the evidence of all rows, from that of the earlier rows and
   * of the new.
   */
  double overstated(double earlier, double today, Census census) {
    return (kept * weight * earlier + census.weight() * today) / (weight + census.weight());
  }

  /** Measures the new blocks together with the earlier rows. The blocks are yet to be prepared. */
  ColumnStats measure(BlockStore blocks) {
    double[] variances = new double[means.length];
    double[] units = new double[means.length];
    double[] centres = means.clone();
    for (int j = 0; j < means.length; j++) {
      LaplaceSummary.Moments term = posterior.term(termOf[j]);
      int i = position(j);
      variances[j] =
          term.form() == CovarianceForm.ONE_HOT
              ? Math.max(0, means[j] * (1 - means[j]))
              : term.covariance(0, i, i);
      centres[j] = means[j] == 0 ? centre(0, j) : means[j];
      units[j] = term.unit(i);
    }
    return ColumnStats.measure(blocks, new ColumnStats.Earlier(weight, centres, variances, units));
  }

  /** The earlier coefficients in the blocks' columns, with these intercepts. */
  Coefficients model(double[] intercepts, ColumnStats stats) {
    double[] shifted = intercepts.clone();
    double[][] values = new double[shifted.length][stats.width()];
    for (int k = 0; k < values.length; k++) {
      for (int column = 0; column < stats.width(); column++) {
        values[k][column] = posterior.mode()[k][stats.feature()[column]];
        shifted[k] += values[k][column] * stats.columns().shift()[column];
      }
    }
    return new Coefficients(
        stats.width(), shifted, IntStream.range(0, stats.width()).toArray(), values);
  }

  private int position(int feature) {
    return feature - posterior.start(termOf[feature]);
  }

  private double centre(int boundary, int feature) {
    return posterior.term(termOf[feature]).centres()[boundary][position(feature)];
  }

  /** The earlier rows' curvature in an intercept. */
  double total(int boundary) {
    return kept * laplace().totals()[boundary];
  }

  /** A column's mean over the earlier rows, by their curvature. */
  double centre(int boundary, int column, ColumnStats stats) {
    return centre(boundary, stats.feature()[column]) - stats.columns().shift()[column];
  }

  /** The earlier rows' weighted sum of the product of two columns. */
  double product(int boundary, int column, int other, ColumnStats stats) {
    int i = stats.feature()[column];
    int j = stats.feature()[other];
    return total(boundary)
        * (centre(boundary, column, stats) * centre(boundary, other, stats)
            + (termOf[i] == termOf[j]
                ? posterior.term(termOf[i]).covariance(boundary, position(i), position(j))
                : 0));
  }

  private void addGradient(Coefficients model, ColumnStats stats, double[] sums) {
    int[] columnOf = stats.columns().columnOf();
    for (int k = 0; k < model.boundaries(); k++) {
      double[] moves = new double[means.length];
      // How far the log-odds have moved at the earlier rows' centre.
      double level = model.intercepts()[k] - laplace().intercepts()[k];
      for (int i = 0; i < model.columns().length; i++) {
        moves[stats.feature()[model.columns()[i]]] = model.values()[k][i];
        level -= model.values()[k][i] * stats.columns().shift()[model.columns()[i]];
      }
      for (int j = 0; j < moves.length; j++) {
        moves[j] -= posterior.mode()[k][j];
        level += moves[j] * centre(k, j);
      }
      int at = Gradient.start(k, stats.width());
      // The constant keeps the objective positive, as the rows' own loss is.
      sums[Gradient.LOSS] += total(k) * (1 + level * level / 2);
      sums[at] += total(k) * level;
      for (int p = 0; p < slopes[k].length; p++) {
        int start = posterior.start(p);
        double[] bends =
            posterior.term(p).times(k, Arrays.copyOfRange(moves, start, posterior.start(p + 1)));
        for (int i = 0; i < bends.length; i++) {
          sums[Gradient.LOSS] += moves[start + i] * (slopes[k][p][i] + total(k) * bends[i] / 2);
          int column = columnOf[start + i];
          if (column >= 0) {
            sums[at + 1 + column] +=
                slopes[k][p][i] + total(k) * (bends[i] + level * centre(k, column, stats));
          }
        }
      }
    }
  }

  private void addHessian(GramShape shape, ColumnStats stats, double[] sums) {
    int[] columns = shape.columns();
    for (int k = 0; k < shape.boundaries(); k++) {
      for (int slot = 0; slot < shape.slots(); slot++) {
        double first = total(k) * (slot == 0 ? 1 : centre(k, columns[slot - 1], stats));
        sums[shape.first(k, slot)] += first;
        sums[shape.second(k, slot)] +=
            slot == 0 ? first : product(k, columns[slot - 1], columns[slot - 1], stats);
        for (int other = 0; slot < shape.core() && other <= slot; other++) {
          sums[shape.product(k, slot, other)] +=
              other == 0 ? first : product(k, columns[slot - 1], columns[other - 1], stats);
        }
      }
    }
  }

  /** The objective of a refresh: the new rows' loss plus this one. */
  Objective plus(Objective newRows, ColumnStats stats) {
    return new Objective() {
      @Override
      public void gradient(Coefficients at, Split split, Consumer<double[]> sums) {
        Consumer<double[]> add = own -> addGradient(at, stats, own);
        newRows.gradient(at, split, add.andThen(sums));
      }

      @Override
      public void hessian(
          Coefficients at, Split split, GramShape shape, double[] rates, Consumer<double[]> sums) {
        Consumer<double[]> add = own -> addHessian(shape, stats, own);
        newRows.hessian(at, split, shape, rates, add.andThen(sums));
      }

      @Override
      public boolean hasGaps() {
        return false;
      }
    };
  }
}
