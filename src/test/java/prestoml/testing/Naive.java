package prestoml.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import prestoml.blocks.Observation;
import prestoml.solver.PenaltySettings;

/**
 * The objective written straight from its definition, and a solver that shares nothing with the
 * library's: Newton's method on a smoothed absolute value. Parameters are flat: for each boundary,
 * its intercept and then its coefficients.
 */
public final class Naive {
  private Naive() {}

  /**
   * l1 |t| + l2 / 2 t^2 + tilt t, where t is parameter {@code plus} less parameter {@code minus},
   * or -1 for none.
   */
  public record Term(int plus, int minus, double l1, double l2, double tilt) {
    Term(int plus, int minus, double l1, double l2) {
      this(plus, minus, l1, l2, 0);
    }

    double at(double[] theta) {
      return theta[plus] - (minus < 0 ? 0 : theta[minus]);
    }
  }

  public static double sigmoid(double x) {
    return 1 / (1 + Math.exp(-x));
  }

  public static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(j -> a[j] * b[j]).sum();
  }

  public static double[] flat(double[] intercepts, double[][] coefficients) {
    return IntStream.range(0, intercepts.length)
        .boxed()
        .flatMapToDouble(
            k ->
                DoubleStream.concat(DoubleStream.of(intercepts[k]), Arrays.stream(coefficients[k])))
        .toArray();
  }

  /** P(label &gt;= stage), unrepaired. */
  public static double reach(double[] theta, double[] x, int stage) {
    int start = (stage - 1) * (x.length + 1);
    if (stage == 0 || start == theta.length) {
      return stage == 0 ? 1 : 0;
    }
    double sum = theta[start];
    for (int j = 0; j < x.length; j++) {
      sum += theta[start + 1 + j] * x[j];
    }
    return sigmoid(sum);
  }

  /** The mean weighted loss; NaN or infinite where a row's own stage has no probability. */
  public static double loss(List<Observation> rows, double[] theta) {
    double sum = 0;
    double weight = 0;
    for (Observation row : rows) {
      sum -=
          row.weight()
              * Math.log(
                  reach(theta, row.values(), row.stage())
                      - reach(theta, row.values(), row.stage() + 1));
      weight += row.weight();
    }
    return sum / weight;
  }

  public static double[] gradient(List<Observation> rows, double[] theta) {
    double weight = rows.stream().mapToDouble(Observation::weight).sum();
    double[] gradient = new double[theta.length];
    for (Observation row : rows) {
      double[] x = row.values();
      double[] reach = {reach(theta, x, row.stage()), reach(theta, x, row.stage() + 1)};
      for (int side = 0; side < 2; side++) {
        int start = (row.stage() + side - 1) * (x.length + 1);
        double slope =
            (2 * side - 1)
                * row.weight()
                / weight
                * reach[side]
                * (1 - reach[side])
                / (reach[0] - reach[1]);
        for (int j = 0; start >= 0 && start < theta.length && j <= x.length; j++) {
          gradient[start + j] += slope * (j == 0 ? 1 : x[j - 1]);
        }
      }
    }
    return gradient;
  }

  public static double deviation(List<Observation> rows, int feature) {
    double weight = rows.stream().mapToDouble(Observation::weight).sum();
    double mean =
        rows.stream().mapToDouble(row -> row.weight() * row.values()[feature]).sum() / weight;
    return Math.sqrt(
        rows.stream()
                .mapToDouble(row -> row.weight() * Math.pow(row.values()[feature] - mean, 2))
                .sum()
            / weight);
  }

  /**
   * The penalty's terms. A tie is a ridge term so stiff that it holds, and a sign limit a hinge so
   * steep.
   */
  public static List<Term> terms(
      List<Observation> rows, int boundaries, PenaltySettings penalty, double regParam) {
    int width = rows.get(0).size() + 1;
    List<Term> terms = new ArrayList<>();
    for (int j = 0; j < width - 1; j++) {
      int feature = j;
      double scale = penalty.standardize() ? deviation(rows, j) : 1;
      double strength = regParam * (penalty.factors().length == 0 ? 1 : penalty.factors()[j]);
      double l1 = strength * penalty.mix() * scale;
      double l2 = strength * (1 - penalty.mix()) * scale * scale;
      boolean proportional =
          Arrays.stream(penalty.proportional()).anyMatch(index -> index == feature);
      terms.add(new Term(penalty.anchor() * width + 1 + j, -1, l1, l2));
      for (int k = 0; k < boundaries; k++) {
        int at = k * width + 1 + j;
        terms.add(new Term(at, -1, strength * penalty.coefficientShare() * scale, 0));
        if (penalty.signs().length > 0 && penalty.signs()[j] != 0) {
          terms.add(new Term(at, -1, 1, 0, -penalty.signs()[j]));
        }
        if (k > 0) {
          terms.add(
              proportional || k > penalty.lastFree()
                  ? new Term(at, at - width, 0, 1e8)
                  : new Term(at, at - width, l1, l2));
        }
      }
    }
    return terms;
  }

  public static double objective(
      List<Observation> rows, List<Term> terms, double[] theta, double smoothing) {
    return loss(rows, theta) + penalty(terms, theta, smoothing);
  }

  public static double penalty(List<Term> terms, double[] theta, double smoothing) {
    return terms.stream()
        .mapToDouble(
            term ->
                term.l1 * Math.hypot(term.at(theta), smoothing)
                    + term.l2 / 2 * Math.pow(term.at(theta), 2)
                    + term.tilt * term.at(theta))
        .sum();
  }

  public static double[] solve(List<Observation> rows, int boundaries, List<Term> terms) {
    int width = rows.get(0).size() + 1;
    double[] theta =
        IntStream.range(0, boundaries * width)
            .mapToDouble(i -> i % width == 0 ? -(double) i / width : 0)
            .toArray();
    for (int digits = 1; digits <= 9; digits++) {
      double smoothing = Math.pow(10, -digits);
      for (int iteration = 0; iteration < 50; iteration++) {
        double[] from = theta;
        double[] step = newtonStep(rows, terms, from, smoothing);
        double before = objective(rows, terms, from, smoothing);
        for (int halvings = 0; halvings < 60; halvings++) {
          double length = Math.pow(0.5, halvings);
          double[] trial =
              IntStream.range(0, from.length)
                  .mapToDouble(i -> from[i] - length * step[i])
                  .toArray();
          if (objective(rows, terms, trial, smoothing) <= before) {
            theta = trial;
            break;
          }
        }
        if (before - objective(rows, terms, theta, smoothing) < 1e-14) {
          break;
        }
      }
    }
    return theta;
  }

  /** The loss's Hessian, by central differences of its gradient. */
  public static double[][] hessian(List<Observation> rows, double[] theta) {
    double[][] hessian = new double[theta.length][];
    for (int i = 0; i < theta.length; i++) {
      double[] up = gradient(rows, nudged(theta, i, 1e-6));
      double[] down = gradient(rows, nudged(theta, i, -1e-6));
      hessian[i] =
          IntStream.range(0, theta.length).mapToDouble(j -> (up[j] - down[j]) / 2e-6).toArray();
    }
    return hessian;
  }

  public static double[] nudged(double[] theta, int index, double by) {
    double[] moved = theta.clone();
    moved[index] += by;
    return moved;
  }

  private static double[] newtonStep(
      List<Observation> rows, List<Term> terms, double[] theta, double smoothing) {
    double[] gradient = gradient(rows, theta);
    double[][] hessian = hessian(rows, theta);
    for (Term term : terms) {
      double root = Math.hypot(term.at(theta), smoothing);
      double slope = (term.l1 / root + term.l2) * term.at(theta) + term.tilt;
      double bend = term.l1 * smoothing * smoothing / (root * root * root) + term.l2;
      gradient[term.plus] += slope;
      hessian[term.plus][term.plus] += bend;
      if (term.minus >= 0) {
        gradient[term.minus] -= slope;
        hessian[term.minus][term.minus] += bend;
        hessian[term.plus][term.minus] -= bend;
        hessian[term.minus][term.plus] -= bend;
      }
    }
    return new LUDecomposition(new Array2DRowRealMatrix(hessian))
        .getSolver()
        .solve(new ArrayRealVector(gradient))
        .toArray();
  }
}
