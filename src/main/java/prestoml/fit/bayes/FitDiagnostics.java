package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.blocks.BlockAggregator;
import prestoml.blocks.Split;
import prestoml.feature.Factor;
import prestoml.feature.FeatureMap;
import prestoml.fit.Problem;
import prestoml.loss.Coefficients;
import prestoml.loss.ReachLoss;
import prestoml.model.Ranking;

/**
 * Further passes over the training rows with a fitted model. Features are numbered as the user's
 * are.
 */
public final class FitDiagnostics {

  private final Problem problem;
  private final Coefficients model;

  /** The model before its intercepts were moved, whose residuals sum to zero. */
  private final Coefficients mode;

  private final ReachLoss loss;
  private final double designEffect;

  FitDiagnostics(
      Problem problem, Coefficients model, Coefficients mode, ReachLoss loss, double designEffect) {
    this.mode = mode;
    this.problem = problem;
    this.model = model;
    this.loss = loss;
    this.designEffect = designEffect;
  }

  /**
   * How far some sets of features move the log-odds, and the predictions in order.
   *
   * @param swings the standard deviation over the rows, as [set][boundary]
   * @param rankings one for each boundary, in which predictions within 5% of each other are tied
   */
  public record Findings(double[][] swings, List<Ranking> rankings) {}

  /** One pass. {@code setOf} has each feature's set. */
  public Findings look(int[] setOf, int sets) {
    double[][] histogram = new double[1][];
    problem.passes().request(new Histogram(model, Split.ALL), sums -> histogram[0] = sums);
    double[] sums =
        problem
            .passes()
            .sum(
                new Contributions(
                    model,
                    Arrays.stream(problem.stats().feature()).map(j -> setOf[j]).toArray(),
                    sets));
    int boundaries = model.boundaries();
    double weight = problem.census().weight();
    double[][] swings = new double[sets][boundaries];
    for (int set = 0; set < sets; set++) {
      int at = 2 * set * boundaries;
      Arrays.setAll(
          swings[set],
          k ->
              Math.sqrt(
                  Math.max(
                      0, sums[at + 2 * k + 1] / weight - Math.pow(sums[at + 2 * k] / weight, 2))));
    }
    return new Findings(
        swings,
        IntStream.range(0, boundaries).mapToObj(k -> Histogram.ranking(histogram[0], k)).toList());
  }

  /**
   * One pass over a sample of the rows. For some {@code chosen} sets, how many times less sure each
   * one's change before a boundary is because other sets' changes could stand in for it, as
   * [set][boundary]. It is 1 for the rest.
   */
  public double[][] overlaps(int[] setOf, int sets, int[] chosen) {
    int[] placeOf = new int[sets];
    Arrays.fill(placeOf, -1);
    IntStream.range(0, chosen.length).forEach(i -> placeOf[chosen[i]] = i);
    double[][] found =
        VarianceInflation.measure(
            model,
            Arrays.stream(problem.stats().feature()).map(j -> placeOf[setOf[j]]).toArray(),
            chosen.length,
            problem.passes());
    double[] ones = new double[model.boundaries()];
    Arrays.fill(ones, 1);
    return Arrays.stream(placeOf)
        .mapToObj(place -> place < 0 ? ones : found[place])
        .toArray(double[][]::new);
  }

  /** A feature's weighted mean. */
  public double mean(int feature) {
    int column = problem.stats().columns().columnOf()[feature];
    return column < 0
        ? 0
        : problem.stats().mean()[column] + problem.stats().columns().shift()[column];
  }

  /** Whether a feature varies, and the blocks hold its values as they are. */
  public boolean varies(int feature) {
    int column = problem.stats().columns().columnOf()[feature];
    return column >= 0
        && problem.stats().deviation()[column] > 0
        && problem.stats().columns().shift()[column] == 0;
  }

  /**
   * One pass: the log of the Bayes factor for the products of each two factors, as
   * [later][earlier].
   */
  public double[][] screen(FeatureMap features, List<Factor> factors) {
    int[] columnOf = problem.stats().columns().columnOf();
    int[][] columns =
        factors.stream()
            .map(
                factor -> {
                  int start = features.start(features.terms().indexOf(factor.term()));
                  return Arrays.stream(factor.positions()).map(i -> columnOf[start + i]).toArray();
                })
            .toArray(int[][]::new);
    PairSums pairs = new PairSums(mode, new Residual(loss), columns);
    double[] sums = problem.passes().sum(pairs);
    double[][] evidence = new double[factors.size()][];
    Arrays.setAll(
        evidence,
        a ->
            IntStream.range(0, a)
                .mapToDouble(
                    b ->
                        new PairEvidence(factors.get(a), factors.get(b))
                            .of(sums, pairs.offset(a, b), designEffect))
                .toArray());
    return evidence;
  }

  /**
   * For each set and boundary, the weighted sum of the set's part in the log-odds, and of its
   * square.
   */
  private record Contributions(Coefficients model, int[] setOf, int sets)
      implements BlockAggregator {
    @Override
    public int size() {
      return 2 * sets * model.boundaries();
    }

    @Override
    public Accumulator start() {
      SetFeatures features = new SetFeatures(model, setOf);
      double[] parts = new double[sets * model.boundaries()];
      return BlockAggregator.summing(
          size(),
          (block, sums) -> {
            for (int row = 0; row < block.size(); row++) {
              features.load(block, row);
              features.addParts(parts);
              for (int at = 0; at < parts.length; at++) {
                sums[2 * at] += block.weight(row) * parts[at];
                sums[2 * at + 1] += block.weight(row) * parts[at] * parts[at];
                parts[at] = 0;
              }
            }
          });
    }
  }
}
