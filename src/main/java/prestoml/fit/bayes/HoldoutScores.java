package prestoml.fit.bayes;

import java.util.List;
import java.util.stream.IntStream;
import prestoml.blocks.Split;
import prestoml.loss.Coefficients;
import prestoml.model.Ranking;
import prestoml.solver.Passes;

/**
 * How a model did on rows that it had not seen. The arrays and the list have an entry for each
 * boundary.
 *
 * @param gains the share of the log loss saved against always predicting those rows' rate; 0 where
 *     one side has no rows
 */
public record HoldoutScores(
    double[] reached, double[] stopped, double[] gains, List<Ranking> rankings) {
  /** One pass over the rows that the split holds out, or over all if it holds out none. */
  static HoldoutScores of(Coefficients model, Split split, Passes passes) {
    double[] sums = passes.sum(new Histogram(model, split));
    int boundaries = model.boundaries();
    double[] reached =
        IntStream.range(0, boundaries).mapToDouble(k -> Histogram.reached(sums, k)).toArray();
    double[] stopped =
        IntStream.range(0, boundaries).mapToDouble(k -> Histogram.stopped(sums, k)).toArray();
    return new HoldoutScores(
        reached,
        stopped,
        IntStream.range(0, boundaries)
            .mapToDouble(k -> reached[k] > 0 && stopped[k] > 0 ? Histogram.gain(sums, k) : 0)
            .toArray(),
        IntStream.range(0, boundaries).mapToObj(k -> Histogram.ranking(sums, k)).toList());
  }
}
