package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * The variance of a row's log-odds at each boundary: a base, and a quadratic in the features of
 * each term of a {@link FeatureMap}.
 *
 * @param unexplained the mean variance that levels leave, for which the intercepts make up
 */
public record PredictiveVariance(double[] base, double[] unexplained, List<Quadratic> terms)
    implements Serializable {
  public PredictiveVariance {
    terms = List.copyOf(terms);
    Checks.requireFinite(base, "a variance");
    Checks.requireFinite(unexplained, "a variance");
    Checks.require(
        unexplained.length == base.length
            && terms.stream().allMatch(term -> term.constants.length == base.length),
        "the variances have the wrong number of boundaries");
  }

  boolean fits(int boundaries, FeatureMap features) {
    List<Integer> sizes = features.terms().stream().map(Term::size).toList();
    return base.length == boundaries && terms.stream().map(Quadratic::size).toList().equals(sizes);
  }

  /** Where a pair lies in a lower triangle. */
  public static int place(int i, int j) {
    return Math.max(i, j) * (Math.max(i, j) + 1) / 2 + Math.min(i, j);
  }

  /**
   * Each array is by boundary first.
   *
   * @param squares the factor of each feature's square, or the lower triangle of a symmetric
   *     matrix; null for levels
   * @param unseen for levels, what a row adds that has none of them; else null
   */
  public record Quadratic(
      int size, double[] constants, double[][] lines, double[][] squares, double[] unseen)
      implements Serializable {
    public Quadratic {
      Checks.requireFinite(constants, "a variance");
      boolean whole =
          lines.length == constants.length
              && (squares == null ? unseen.length : squares.length) == constants.length;
      for (int k = 0; whole && k < lines.length; k++) {
        whole =
            lines[k].length == size
                && (squares == null
                    || squares[k].length == size
                    || squares[k].length == size * (size + 1L) / 2);
      }
      Checks.require(whole, "a column's variances are incomplete");
    }

    /**
     * Adds the term's variances for the entries {@code from} up to {@code to} of a row, in which
     * the term begins at {@code start}.
     */
    public void add(Features row, int from, int to, int start, double[] into) {
      for (int k = 0; k < into.length; k++) {
        double sum = constants[k] + (unseen != null && from == to ? unseen[k] : 0);
        for (int a = from; a < to; a++) {
          int i = row.indices()[a] - start;
          double factor = lines[k][i];
          if (squares != null && squares[k].length == size) {
            factor += squares[k][i] * row.values()[a];
          } else if (squares != null) {
            for (int b = from; b < to; b++) {
              factor += squares[k][place(i, row.indices()[b] - start)] * row.values()[b];
            }
          }
          sum += factor * row.values()[a];
        }
        into[k] += Math.max(0, sum);
      }
    }

    /** For levels whose last stands for all others, and so is as unsure of each as of a new one. */
    public Quadratic pooled() {
      double[][] wider = Arrays.stream(lines).map(double[]::clone).toArray(double[][]::new);
      IntStream.range(0, wider.length).forEach(k -> wider[k][size - 1] += unseen[k]);
      return new Quadratic(size, constants, wider, squares, unseen);
    }
  }

  double[] variances(Features row) {
    double[] variances = base.clone();
    int from = 0;
    int start = 0;
    for (Quadratic term : terms) {
      int to = from;
      while (to < row.indices().length && row.indices()[to] < start + term.size) {
        to++;
      }
      term.add(row, from, to, start, variances);
      from = to;
      start += term.size;
    }
    return variances;
  }
}
