package prestoml.testing;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealVector;
import prestoml.blocks.Observation;

/**
 * The reach loss and its ridge posterior, written straight from their definitions. Parameters are
 * laid out as in {@link Naive}.
 */
public final class NaiveReach {
  private NaiveReach() {}

  /** The weighted sum, not the mean. */
  public static double loss(List<Observation> rows, double[] theta) {
    int boundaries = theta.length / (rows.get(0).size() + 1);
    double sum = 0;
    for (Observation row : rows) {
      for (int stage = 1; stage <= boundaries; stage++) {
        double reach = Naive.reach(theta, row.values(), stage);
        sum -= row.weight() * Math.log(row.stage() >= stage ? reach : 1 - reach);
      }
    }
    return sum;
  }

  /** By central differences. */
  public static double[] gradient(ToDoubleFunction<double[]> function, double[] theta) {
    return IntStream.range(0, theta.length)
        .mapToDouble(
            i ->
                (function.applyAsDouble(Naive.nudged(theta, i, 1e-5))
                        - function.applyAsDouble(Naive.nudged(theta, i, -1e-5)))
                    / 2e-5)
        .toArray();
  }

  /** Minimises a smooth function by Newton's method on finite differences. */
  public static double[] minimise(ToDoubleFunction<double[]> function, double[] start) {
    double[] theta = start;
    for (int step = 0; step < 12; step++) {
      double[] at = theta;
      double[][] hessian =
          IntStream.range(0, at.length)
              .mapToObj(
                  i -> {
                    double[] up = gradient(function, Naive.nudged(at, i, 1e-3));
                    double[] down = gradient(function, Naive.nudged(at, i, -1e-3));
                    return IntStream.range(0, at.length)
                        .mapToDouble(j -> (up[j] - down[j]) / 2e-3)
                        .toArray();
                  })
              .toArray(double[][]::new);
      RealVector move =
          new LUDecomposition(new Array2DRowRealMatrix(hessian))
              .getSolver()
              .solve(new ArrayRealVector(gradient(function, at)));
      while (move.getNorm() > 1e-6
          && !(function.applyAsDouble(new ArrayRealVector(at).subtract(move).toArray())
              <= function.applyAsDouble(at))) {
        move = move.mapDivide(2);
      }
      theta = new ArrayRealVector(at).subtract(move).toArray();
      if (move.getNorm() < 1e-6) {
        break;
      }
    }
    return theta;
  }
}
