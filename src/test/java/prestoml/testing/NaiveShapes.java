package prestoml.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import prestoml.blocks.Observation;
import prestoml.solver.PenaltySettings;
import prestoml.solver.PenaltyShape;

/**
 * The group and semi-parallel penalties from their definitions, each in variables in which it is a
 * sum over separate blocks, and accelerated proximal gradients on those. Parameters are flat, as in
 * {@link Naive}.
 */
public final class NaiveShapes {
  private final List<Observation> rows;
  private final int size;
  private final int width;
  private final PenaltyShape shape;

  /** What a unit of each variable adds to the parameters. */
  private final List<double[]> basis = new ArrayList<>();

  private final List<Lump> lumps = new ArrayList<>();

  /** l1 |v| + l2 / 2 |v|^2, where v is the variables from {@code start} up to {@code end}. */
  private record Lump(int start, int end, double l1, double l2) {}

  public NaiveShapes(
      List<Observation> rows, int boundaries, PenaltySettings penalty, double regParam) {
    this.rows = rows;
    shape = penalty.shape();
    width = rows.get(0).size() + 1;
    size = boundaries * width;
    for (int k = 0; k < boundaries; k++) {
      lump(0, 0, List.of(ones(0, k, k)));
    }
    for (int j = 0; j < width - 1; j++) {
      double scale = penalty.standardize() ? Naive.deviation(rows, j) : 1;
      double strength = regParam * (penalty.factors().length == 0 ? 1 : penalty.factors()[j]);
      double l1 = strength * penalty.mix() * scale;
      double l2 = strength * (1 - penalty.mix()) * scale * scale;
      int last = penalty.lastFree(j, boundaries);
      lump(l1, l2, List.of(ones(j + 1, 0, boundaries - 1)));
      if (shape == PenaltyShape.GROUP) {
        List<double[]> differences = new ArrayList<>();
        for (int k = 1; k <= last; k++) {
          differences.add(
              k > penalty.anchor() ? ones(j + 1, k, boundaries - 1) : ones(j + 1, 0, k - 1));
        }
        lump(l1 * Math.sqrt(last), l2, differences);
      } else {
        for (int k = 0; k <= last; k++) {
          int count = k == last ? boundaries - k : 1;
          lump(count * l1, count * l2, List.of(ones(j + 1, k, k + count - 1)));
        }
      }
    }
  }

  private double[] ones(int slot, int from, int to) {
    double[] ones = new double[size];
    IntStream.rangeClosed(from, to).forEach(k -> ones[k * width + slot] = 1);
    return ones;
  }

  private void lump(double l1, double l2, List<double[]> variables) {
    lumps.add(new Lump(basis.size(), basis.size() + variables.size(), l1, l2));
    basis.addAll(variables);
  }

  private double[] parameters(double[] variables) {
    double[] theta = new double[size];
    for (int v = 0; v < variables.length; v++) {
      for (int i = 0; i < size; i++) {
        theta[i] += variables[v] * basis.get(v)[i];
      }
    }
    return theta;
  }

  private double[] slopes(double[] theta) {
    double[] gradient = Naive.gradient(rows, theta);
    return basis.stream().mapToDouble(unit -> Naive.dot(unit, gradient)).toArray();
  }

  private double[] proximalStep(double[] from, double[] slopes, double step) {
    double[] to = new double[from.length];
    Arrays.setAll(to, v -> from[v] - step * slopes[v]);
    for (Lump lump : lumps) {
      double length = length(to, lump);
      for (int v = lump.start; v < lump.end; v++) {
        to[v] *= length == 0 ? 0 : Math.max(0, 1 - step * lump.l1 / length) / (1 + step * lump.l2);
      }
    }
    return to;
  }

  private static double length(double[] values, Lump lump) {
    return Math.sqrt(Arrays.stream(values, lump.start, lump.end).map(value -> value * value).sum());
  }

  public double[] solve() {
    double[] at =
        IntStream.range(0, basis.size()).mapToDouble(v -> v < size / width ? -v : 0).toArray();
    double[] ahead = at;
    double step = 1;
    for (int iteration = 0, run = 0; iteration < 100_000; iteration++) {
      double[] slopes = slopes(parameters(ahead));
      double[] next = proximalStep(ahead, slopes, step);
      double[] move = plus(next, -1, ahead);
      double square = Naive.dot(move, move);
      if (!Double.isFinite(Naive.loss(rows, parameters(next)) + Naive.loss(rows, parameters(ahead)))
          || step * Naive.dot(move, plus(slopes(parameters(next)), -1, slopes)) > square) {
        step *= 0.7;
        ahead = at;
        run = 0;
      } else if (Math.sqrt(square) < 1e-9 * step) {
        return parameters(next);
      } else {
        double[] gone = plus(next, -1, at);
        run = Naive.dot(move, gone) < 0 ? 0 : run + 1;
        ahead = plus(next, run / (run + 3.0), gone);
        at = next;
      }
    }
    throw new AssertionError("no convergence");
  }

  private static double[] plus(double[] a, double factor, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] + factor * b[i]).toArray();
  }

  /**
   * The smallest factor on the penalty at which no penalised variable leaves zero, given the best
   * model without them.
   */
  public double pressure(double[] theta) {
    double[] slopes = slopes(theta);
    return lumps.stream()
        .filter(lump -> lump.l1 > 0)
        .mapToDouble(lump -> length(slopes, lump) / lump.l1)
        .max()
        .orElseThrow();
  }

  /**
   * The farthest that a block's slope is from the penalty's subgradients. Zeros must be exact.
   * Needs the first anchor and no ties.
   */
  public double residual(double[] theta) {
    double[] variables = variables(theta);
    double[] slopes = slopes(theta);
    double worst = 0;
    for (Lump lump : lumps) {
      double length = length(variables, lump);
      for (int v = lump.start; length > 0 && v < lump.end; v++) {
        slopes[v] += (lump.l2 + lump.l1 / length) * variables[v];
      }
      worst = Math.max(worst, length(slopes, lump) - (length == 0 ? lump.l1 : 0));
    }
    return worst;
  }

  private double[] variables(double[] theta) {
    int boundaries = size / width;
    DoubleStream.Builder variables = DoubleStream.builder();
    for (int j = 0; j < width; j++) {
      double[] b =
          IntStream.iterate(j, i -> i < size, i -> i + width).mapToDouble(i -> theta[i]).toArray();
      if (j == 0) {
        Arrays.stream(b).forEach(variables);
      } else if (shape == PenaltyShape.GROUP) {
        IntStream.range(0, boundaries).forEach(k -> variables.add(b[k] - (k == 0 ? 0 : b[k - 1])));
      } else {
        double shared = shared(b, lumps.get(boundaries + (j - 1) * (boundaries + 1)));
        variables.add(shared);
        Arrays.stream(b).forEach(value -> variables.add(value - shared));
      }
    }
    return variables.build().toArray();
  }

  /** By bisection on the penalty's slope. */
  private static double shared(double[] b, Lump weights) {
    double[] kinks = Arrays.copyOf(b, b.length + 1);
    double low = -100;
    double high = 100;
    while (high - low > 1e-13) {
      double middle = (low + high) / 2;
      if (Arrays.stream(kinks)
              .map(kink -> weights.l1 * Math.signum(middle - kink) + weights.l2 * (middle - kink))
              .sum()
          < -1e-15) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double found = low;
    return Arrays.stream(kinks)
        .filter(kink -> Math.abs(kink - found) < 1e-11)
        .findFirst()
        .orElse(found);
  }
}
