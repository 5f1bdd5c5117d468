package prestoml.fit.path;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import prestoml.blocks.ColumnStats;
import prestoml.blocks.Split;
import prestoml.fit.Problem;
import prestoml.fit.Rates;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.Information;
import prestoml.loss.StageLoss;
import prestoml.model.Boundaries;
import prestoml.model.TrainingSummary;
import prestoml.parse.Cells;
import prestoml.solver.Curvature;
import prestoml.solver.PenaltySettings;
import prestoml.util.BadInputException;
import prestoml.util.Indices;
import prestoml.util.Text;

/**
 * Standard errors of an unpenalised fit, from the inverse of the Fisher information. That is the
 * expected information under the logit, as in VGAM, and the observed one under other links, as in
 * clm.
 */
final class FisherInformation {
  /** The most intercepts and coefficients; the information is a dense matrix of this order. */
  private static final int MOST_PARAMETERS = 2000;

  private final ColumnStats stats;
  private final int boundaries;
  private final int[] columns;

  /** For each slot, its last free boundary, and the position of its first parameter. */
  private final int[] lastFree;

  private final int[] start;

  /** Refuses at once a problem that is too wide. */
  FisherInformation(ColumnStats stats, PenaltySettings penalty, int boundaries) {
    this.stats = stats;
    this.boundaries = boundaries;
    columns =
        Indices.sortedBy(stats.width(), column -> stats.feature()[column])
            .filter(column -> stats.deviation()[column] > 0)
            .toArray();
    lastFree = new int[columns.length + 1];
    start = new int[columns.length + 2];
    for (int slot = 0; slot < lastFree.length; slot++) {
      lastFree[slot] =
          slot == 0
              ? boundaries - 1
              : penalty.lastFree(stats.feature()[columns[slot - 1]], boundaries);
      start[slot + 1] = start[slot] + lastFree[slot] + 1;
    }
    if (lastFree.length * boundaries > MOST_PARAMETERS) {
      throw new BadInputException(
          "Standard errors take at most %s intercepts and coefficients, and this model has %s. Use fewer features, or unset standardErrors.",
          MOST_PARAMETERS, lastFree.length * boundaries);
    }
  }

  /** Empty, with the reason in {@code warnings}, where the information has no inverse. */
  Optional<TrainingSummary.StandardErrors> at(
      Coefficients model,
      Rates rates,
      Problem problem,
      IntFunction<String> names,
      List<String> warnings) {
    if (rates.crossingShare() > 0) {
      warnings.add(
          "No standard errors: boundaries cross on some training rows, where the Fisher information does not exist. Tie them with tieFrom.");
      return Optional.empty();
    }
    GramShape shape = new GramShape(boundaries, columns, columns.length + 1);
    double[] result =
        model.link().isLogOdds()
            ? problem.passes().sum(new Information(model, shape))
            : problem.hessian(problem.objective(new StageLoss()), model, Split.ALL, shape);
    RealMatrix information = matrix(new Curvature(result, shape, stats, 1, false));
    // It is inverted at unit diagonal.
    double[] scale = new double[information.getRowDimension()];
    Arrays.setAll(scale, i -> 1 / Math.sqrt(information.getEntry(i, i)));
    RealMatrix unit = rescaled(information, scale);
    try {
      return Optional.of(errors(rescaled(solver(unit).getInverse(), scale)));
    } catch (NonPositiveDefiniteMatrixException e) {
      warnings.add(
          Text.format(
              "No standard errors: the features %s are collinear, as a full set of indicators is. Drop one of each such set.",
              collinear(unit, e.getRow())
                  .mapToObj(names)
                  .map(Cells::quote)
                  .collect(Collectors.joining(", "))));
      return Optional.empty();
    }
  }

  private static DecompositionSolver solver(RealMatrix unit) {
    return new CholeskyDecomposition(unit, 1e-6, 1e-9).getSolver();
  }

  /** The features of the first parameter that the earlier ones determine, and of those that do. */
  private IntStream collinear(RealMatrix unit, int dependent) {
    RealMatrix earlier = unit.getSubMatrix(0, dependent - 1, 0, dependent - 1);
    RealVector weights =
        solver(earlier).solve(unit.getColumnVector(dependent).getSubVector(0, dependent));
    IntPredicate involved =
        i -> i == dependent || (i < dependent && Math.abs(weights.getEntry(i)) > 1e-3);
    return IntStream.range(0, columns.length)
        .filter(c -> IntStream.range(start[c + 1], start[c + 2]).anyMatch(involved))
        .map(c -> stats.feature()[columns[c]]);
  }

  /** The information in standardised coordinates, with a row for each free parameter. */
  private RealMatrix matrix(Curvature information) {
    int size = start[lastFree.length];
    double[][] matrix = new double[size][size];
    for (int slot = 0; slot < lastFree.length; slot++) {
      for (int k = 0; k <= lastFree[slot]; k++) {
        double[][] product = new double[boundaries][lastFree.length];
        information.addProduct(slot, k, k == lastFree[slot] ? boundaries - 1 : k, 1, product);
        for (int other = 0; other < lastFree.length; other++) {
          for (int b = 0; b < boundaries; b++) {
            matrix[parameter(slot, k)][parameter(other, b)] += product[b][other];
          }
        }
      }
    }
    return new Array2DRowRealMatrix(matrix, false);
  }

  private static RealMatrix rescaled(RealMatrix matrix, double[] scale) {
    for (int i = 0; i < scale.length; i++) {
      for (int j = 0; j <= i; j++) {
        double entry = matrix.getEntry(i, j) * scale[i] * scale[j];
        matrix.setEntry(i, j, entry);
        matrix.setEntry(j, i, entry);
      }
    }
    return matrix;
  }

  private int parameter(int slot, int boundary) {
    return start[slot] + Math.min(boundary, lastFree[slot]);
  }

  private TrainingSummary.StandardErrors errors(RealMatrix covariance) {
    double[] intercepts = new double[boundaries];
    double[][] coefficients = new double[boundaries][columns.length];
    double[][] differences = new double[boundaries][columns.length];
    for (int k = 0; k < boundaries; k++) {
      // The user's intercept is the centred one less each coefficient times its feature's mean.
      double[] contrast = new double[covariance.getRowDimension()];
      contrast[parameter(0, k)] = 1;
      for (int i = 0; i < columns.length; i++) {
        double deviation = stats.deviation()[columns[i]];
        int own = parameter(i + 1, k);
        contrast[own] = -stats.meanOf(stats.feature()[columns[i]]) / deviation;
        double variance = covariance.getEntry(own, own);
        coefficients[k][i] = Math.sqrt(variance) / deviation;
        if (k > 0) {
          int before = parameter(i + 1, k - 1);
          variance += covariance.getEntry(before, before) - 2 * covariance.getEntry(own, before);
        }
        differences[k][i] = Math.sqrt(Math.max(0, variance)) / deviation;
      }
      double[] product = covariance.operate(contrast);
      intercepts[k] =
          Math.sqrt(
              IntStream.range(0, product.length).mapToDouble(i -> product[i] * contrast[i]).sum());
    }
    int[] features = Arrays.stream(columns).map(column -> stats.feature()[column]).toArray();
    int numFeatures = stats.columns().columnOf().length;
    return new TrainingSummary.StandardErrors(
        new Boundaries(numFeatures, intercepts, features, coefficients),
        new Boundaries(numFeatures, intercepts, features, differences));
  }
}
