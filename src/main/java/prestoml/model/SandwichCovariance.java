package prestoml.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import prestoml.feature.CovarianceForm;
import prestoml.feature.Term;
import prestoml.feature.Vocabulary;
import prestoml.util.Matrices;

/**
 * The uncertainty of each term's coefficients, with the other terms held still. The reach loss
 * counts an event once at each boundary that it passes, so its Hessian H overstates what the
 * boundaries tell together. With V the inverse of H and the prior's precision, and J the covariance
 * of the loss's gradient, the covariance is V + V (J - H) V. Between boundaries k and l above it, J
 * is about H at l times stopped[k] / stopped[l].
 *
 * @param stopped for each boundary, the share of the weight that did not reach it
 */
public record SandwichCovariance(
    LaplaceApproximation posterior, double[] stopped, LevelScales levels) {
  /** A dense term with more coefficients, as with dozens of stages, is taken feature by feature. */
  private static final int MOST_TOGETHER = 700;

  public SandwichCovariance(LaplaceApproximation posterior, double[] stopped) {
    this(posterior, stopped, LevelScales.of(posterior));
  }

  /** The variance of any row's log-odds. */
  public PredictiveVariance variance() {
    LaplaceSummary laplace = posterior.laplace();
    double overstated = Arrays.stream(laplace.overstated()).average().orElse(1);
    List<PredictiveVariance.Quadratic> terms =
        IntStream.range(0, laplace.terms().size())
            .mapToObj(p -> term(p, (k, i) -> posterior.term(p).centres()[k][i]))
            .toList();
    double[] unexplained = new double[posterior.boundaries()];
    for (int p = 0; p < terms.size(); p++) {
      PredictiveVariance.Quadratic term = terms.get(p);
      for (int k = 0; term.unseen() != null && k < unexplained.length; k++) {
        for (int i = 0; i < term.size(); i++) {
          unexplained[k] +=
              posterior.term(p).centres()[k][i] * (term.constants()[k] + term.lines()[k][i]);
        }
      }
    }
    return new PredictiveVariance(
        Arrays.stream(laplace.totals()).map(total -> overstated / total).toArray(),
        unexplained,
        IntStream.range(0, terms.size())
            .mapToObj(t -> isPooled(t) ? terms.get(t).pooled() : terms.get(t))
            .toList());
  }

  private boolean isPooled(int term) {
    Term own = posterior.features().terms().get(term);
    return own.vocabulary().filter(Vocabulary::pooled).isPresent();
  }

  /** A value for each boundary and position in a term. */
  public interface Centres {
    double at(int boundary, int position);
  }

  /** The variance of a term's effect against its effect at some centre. */
  public PredictiveVariance.Quadratic term(int term, Centres centres) {
    LaplaceSummary.Moments own = posterior.term(term);
    int size = own.size();
    if (own.form() == CovarianceForm.FORECAST) {
      double[][] lines = new double[posterior.boundaries()][size];
      for (int k = 0; k < lines.length; k++) {
        float[] variances = own.covariances()[k];
        Arrays.setAll(lines[k], i -> brief(variances[i]));
      }
      return new PredictiveVariance.Quadratic(
          size, new double[lines.length], lines, null, new double[lines.length]);
    }
    boolean together =
        own.form() == CovarianceForm.DENSE
            && size > 1
            && size * posterior.boundaries() <= MOST_TOGETHER;
    double[][] squares = together ? together(term) : apart(term);
    double[][] lines = new double[squares.length][size];
    double[] constants = new double[squares.length];
    for (int k = 0; k < squares.length; k++) {
      for (int i = 0; i < size; i++) {
        for (int j = together ? 0 : i; j < (together ? size : i + 1); j++) {
          double product =
              squares[k][together ? PredictiveVariance.place(i, j) : i] * centres.at(k, j);
          lines[k][i] -= 2 * product;
          constants[k] += product * centres.at(k, i);
        }
      }
    }
    if (own.form() != CovarianceForm.ONE_HOT) {
      return new PredictiveVariance.Quadratic(size, constants, lines, squares, null);
    }
    double[] unseen = new double[squares.length];
    for (int k = 0; k < squares.length; k++) {
      unseen[k] = size == 0 ? 0 : levels.variance(term, k);
      for (int i = 0; i < size; i++) {
        lines[k][i] = brief(lines[k][i] + squares[k][i]);
      }
    }
    return new PredictiveVariance.Quadratic(size, constants, lines, null, unseen);
  }

  /** To about five digits, which keeps a million levels' JSON short. */
  private static double brief(double value) {
    double scale =
        Math.pow(10, Math.min(22, Math.max(0, 4 - Math.floor(0.3 * Math.getExponent(value)))));
    return Math.rint(value * scale) / scale;
  }

  /** Each coefficient's variance, as [boundary][position]. */
  private double[][] apart(int term) {
    int boundaries = posterior.boundaries();
    double[][] variances = new double[boundaries][posterior.term(term).size()];
    ChainPosterior chain = new ChainPosterior(boundaries);
    double[] curvatures = new double[2 * boundaries - 1];
    double[] prior = new double[boundaries];
    double[] line = new double[boundaries];
    boolean isLevels = posterior.term(term).form() == CovarianceForm.ONE_HOT;
    for (int i = 0; i < variances[0].length; i++) {
      for (int k = 0; k < boundaries; k++) {
        curvatures[k] = posterior.curvature(term, i, k);
        prior[k] = posterior.priorVariance(term, i, k);
      }
      chain.solve(curvatures, prior);
      for (int k = 0; k < boundaries; k++) {
        chain.covariances(k, line);
        double earlier = 0;
        for (int l = 0; l < boundaries; earlier += line[l] * stopped[l], l++) {
          variances[k][i] += line[l] * curvatures[l] * (line[l] + 2 * earlier / stopped[l]);
        }
        // What shrinkage leaves of each true difference.
        double left = 0;
        for (int l = boundaries - 1; l >= 0; l--) {
          left += ((l == k ? 1 : 0) - line[l] * curvatures[l]) * (isLevels ? levels.stretch(l) : 1);
          variances[k][i] += left * left * (isLevels ? levels.step(term, l) : prior[l]);
        }
      }
    }
    return variances;
  }

  /** For each boundary, the lower triangle of the coefficients' covariances. */
  private double[][] together(int term) {
    int boundaries = posterior.boundaries();
    int size = posterior.term(term).size();
    List<RealMatrix> curvatures =
        IntStream.range(0, boundaries).mapToObj(k -> posterior.curvatures(term, k)).toList();
    RealMatrix precision = new Array2DRowRealMatrix(size * boundaries, size * boundaries);
    for (int k = 0; k < boundaries; k++) {
      precision.setSubMatrix(curvatures.get(k).getData(), k * size, k * size);
      for (int i = 0, at = k * size; i < size; i++, at++) {
        double spring = 1 / posterior.priorVariance(term, i, k);
        precision.addToEntry(at, at, spring);
        if (k > 0) {
          precision.addToEntry(at - size, at - size, spring);
          precision.addToEntry(at, at - size, -spring);
          precision.addToEntry(at - size, at, -spring);
        }
      }
    }
    RealMatrix inverse = Matrices.inverse(precision, 0);
    double[][] triangles = new double[boundaries][size * (size + 1) / 2];
    for (int k = 0; k < boundaries; k++) {
      RealMatrix earlier = new Array2DRowRealMatrix(size, size);
      RealMatrix shared = earlier;
      for (int l = 0; l < boundaries; l++) {
        RealMatrix block =
            inverse.getSubMatrix(k * size, (k + 1) * size - 1, l * size, (l + 1) * size - 1);
        shared =
            shared.add(
                earlier
                    .multiply(curvatures.get(l))
                    .multiply(block.transpose())
                    .scalarMultiply(1 / stopped[l]));
        earlier = earlier.add(block.scalarMultiply(stopped[l]));
      }
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          triangles[k][PredictiveVariance.place(i, j)] =
              inverse.getEntry(k * size + i, k * size + j)
                  + shared.getEntry(i, j)
                  + shared.getEntry(j, i);
        }
      }
    }
    return triangles;
  }
}
