package prestoml.experiments;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.inference.TTest;

/** One score for each method on each draw. */
record Results(List<Map<Method, Double>> draws) {
  double[] of(Method method) {
    return draws.stream().mapToDouble(draw -> draw.get(method)).toArray();
  }

  double mean(Method method) {
    return StatUtils.mean(of(method));
  }

  double standardError(Method method) {
    return Math.sqrt(StatUtils.variance(of(method)) / draws.size());
  }

  /** The standard error of the mean paired difference. */
  double standardError(Method one, Method other) {
    return Math.sqrt(
        StatUtils.varianceDifference(of(one), of(other), mean(one) - mean(other)) / draws.size());
  }

  /** The p-value of a paired one-sided t-test that {@code one} scores lower. */
  double pLower(Method one, Method other) {
    double half = new TTest().pairedTTest(of(one), of(other)) / 2;
    return mean(one) < mean(other) ? half : 1 - half;
  }

  static String row(Object... cells) {
    return Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |"));
  }

  static String header(String... cells) {
    return row((Object[]) cells) + "\n" + "|---".repeat(cells.length) + "|";
  }
}
