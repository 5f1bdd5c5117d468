package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.blocks.BlockStore;
import prestoml.blocks.Census;
import prestoml.blocks.Columns;
import prestoml.blocks.Dealer;
import prestoml.blocks.Reduction;
import prestoml.blocks.Scales;
import prestoml.feature.CovarianceForm;
import prestoml.fit.Problem;
import prestoml.loss.Coefficients;
import prestoml.loss.Gradient;
import prestoml.loss.GramShape;
import prestoml.loss.ReachLoss;
import prestoml.model.Belief;
import prestoml.model.Memory;
import prestoml.solver.Passes;
import prestoml.util.Progress;

/**
 * Earlier rows in a refresh. Their loss is replaced by its quadratic, which the driver adds to each
 * pass's sums, so the solver sees old and new rows as one table.
 */
public final class Past {
  private final Belief belief;
  private final double kept;
  private final double weight;
  private final double[] means;
  private final int[] partOf;

  // [boundary][part][position].
  private final double[][][] slopes;

  /**
   * The rows had {@code weight} and the features' {@code means}. The share {@code kept} of that
   * weight stays.
   */
  public Past(Belief belief, double weight, double[] means, double kept) {
    this.belief = belief;
    this.kept = kept;
    this.weight = kept * weight;
    this.means = means;
    int parts = belief.memory().parts().size();
    partOf = new int[belief.features()];
    slopes = new double[belief.boundaries()][parts][];
    for (int p = 0; p < parts; p++) {
      Arrays.fill(partOf, belief.starts()[p], belief.starts()[p + 1], p);
      for (int k = 0; k < slopes.length; k++) {
        slopes[k][p] = belief.pull(p, k);
        for (int i = 0; i < slopes[k][p].length; i++) {
          slopes[k][p][i] *= -kept * belief.overstated(p, i);
        }
      }
    }
  }

  Memory memory() {
    return belief.memory();
  }

  double events() {
    return kept * memory().events();
  }

  /**
   * How many times the loss overstates the evidence of all rows, from that of the earlier rows and
   * of the new.
   */
  double overstated(double earlier, double today, Census census) {
    return (kept * weight * earlier + census.weight() * today) / (weight + census.weight());
  }

  /** Measures the new blocks together with the earlier rows. The blocks are yet to be prepared. */
  Problem problem(BlockStore blocks, Progress progress) {
    double[] variances = new double[means.length];
    double[] units = new double[means.length];
    double[] centres = means.clone();
    for (int j = 0; j < means.length; j++) {
      Memory.Part part = belief.part(partOf[j]);
      int i = position(j);
      variances[j] =
          part.form() == CovarianceForm.LEVELS
              ? Math.max(0, means[j] * (1 - means[j]))
              : part.covariance(0, i, i);
      centres[j] = means[j] == 0 ? centre(0, j) : means[j];
      units[j] = part.unit(i);
    }
    Scales scales = Scales.measure(blocks, new Scales.Earlier(weight, centres, variances, units));
    return new Problem(blocks, scales, new Passes(new Joined(blocks, scales)), progress);
  }

  /** The earlier coefficients in the blocks' columns, with these intercepts. */
  Coefficients model(double[] intercepts, Scales scales) {
    double[] shifted = intercepts.clone();
    double[][] values = new double[shifted.length][scales.width()];
    for (int k = 0; k < values.length; k++) {
      for (int column = 0; column < scales.width(); column++) {
        values[k][column] = belief.mode()[k][scales.feature()[column]];
        shifted[k] += values[k][column] * scales.columns().shift()[column];
      }
    }
    return new Coefficients(
        scales.width(), shifted, IntStream.range(0, scales.width()).toArray(), values);
  }

  private int position(int feature) {
    return feature - belief.starts()[partOf[feature]];
  }

  private double centre(int boundary, int feature) {
    return belief.part(partOf[feature]).centres()[boundary][position(feature)];
  }

  /** The earlier rows' curvature in an intercept. */
  double total(int boundary) {
    return kept * memory().totals()[boundary];
  }

  /** A column's mean over the earlier rows, by their curvature. */
  double centre(int boundary, int column, Scales scales) {
    return centre(boundary, scales.feature()[column]) - scales.columns().shift()[column];
  }

  /** The earlier rows' weighted sum of the product of two columns. */
  double product(int boundary, int column, int other, Scales scales) {
    int i = scales.feature()[column];
    int j = scales.feature()[other];
    return total(boundary)
        * (centre(boundary, column, scales) * centre(boundary, other, scales)
            + (partOf[i] == partOf[j]
                ? belief.part(partOf[i]).covariance(boundary, position(i), position(j))
                : 0));
  }

  private void addGradient(Coefficients model, Scales scales, double[] sums) {
    int[] columnOf = scales.columns().columnOf();
    for (int k = 0; k < model.boundaries(); k++) {
      double[] moves = new double[means.length];
      // How far the log-odds have moved at the earlier rows' centre.
      double level = model.intercepts()[k] - memory().intercepts()[k];
      for (int i = 0; i < model.columns().length; i++) {
        moves[scales.feature()[model.columns()[i]]] = model.values()[k][i];
        level -= model.values()[k][i] * scales.columns().shift()[model.columns()[i]];
      }
      for (int j = 0; j < moves.length; j++) {
        moves[j] -= belief.mode()[k][j];
        level += moves[j] * centre(k, j);
      }
      int at = Gradient.offset(k, scales.width());
      // The constant keeps the objective positive, as the rows' own loss is.
      sums[Gradient.LOSS] += total(k) * (1 + level * level / 2);
      sums[at] += total(k) * level;
      for (int p = 0; p < slopes[k].length; p++) {
        int start = belief.starts()[p];
        double[] bends =
            belief.part(p).times(k, Arrays.copyOfRange(moves, start, belief.starts()[p + 1]));
        for (int i = 0; i < bends.length; i++) {
          sums[Gradient.LOSS] += moves[start + i] * (slopes[k][p][i] + total(k) * bends[i] / 2);
          int column = columnOf[start + i];
          if (column >= 0) {
            sums[at + 1 + column] +=
                slopes[k][p][i] + total(k) * (bends[i] + level * centre(k, column, scales));
          }
        }
      }
    }
  }

  private void addHessian(GramShape shape, Scales scales, double[] sums) {
    int[] columns = shape.columns();
    for (int k = 0; k < shape.boundaries(); k++) {
      for (int slot = 0; slot < shape.slots(); slot++) {
        double first = total(k) * (slot == 0 ? 1 : centre(k, columns[slot - 1], scales));
        sums[shape.first(k, slot)] += first;
        sums[shape.second(k, slot)] +=
            slot == 0 ? first : product(k, columns[slot - 1], columns[slot - 1], scales);
        for (int other = 0; slot < shape.core() && other <= slot; other++) {
          sums[shape.product(k, slot, other)] +=
              other == 0 ? first : product(k, columns[slot - 1], columns[other - 1], scales);
        }
      }
    }
  }

  /** The new blocks, with the earlier rows in every gradient and Hessian. */
  private final class Joined implements BlockStore {
    private final BlockStore blocks;
    private final Scales scales;

    Joined(BlockStore blocks, Scales scales) {
      this.blocks = blocks;
      this.scales = scales;
    }

    @Override
    public Census census() {
      return blocks.census();
    }

    @Override
    public List<double[]> sum(List<? extends Reduction> reductions) {
      List<double[]> results = blocks.sum(reductions);
      for (int i = 0; i < results.size(); i++) {
        if (reductions.get(i) instanceof ReachLoss.Slopes gradient) {
          addGradient(gradient.model(), scales, results.get(i));
        } else if (reductions.get(i) instanceof ReachLoss.Curvatures hessian) {
          addHessian(hessian.shape(), scales, results.get(i));
        }
      }
      return results;
    }

    @Override
    public void prepare(Columns columns, Optional<Dealer> dealer) {
      blocks.prepare(columns, dealer);
    }
  }
}
