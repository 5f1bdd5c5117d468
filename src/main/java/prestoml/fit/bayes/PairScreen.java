package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.blocks.ColumnStats;
import prestoml.feature.CategoryTerm;
import prestoml.feature.Cross;
import prestoml.feature.Factor;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.loss.Coefficients;

/**
 * Tests whether terms interact, by the residuals of a fit without pairs. Features are numbered as
 * the user's are.
 *
 * @param designEffect how many rows of one cluster count as one, on average
 */
public record PairScreen(BayesProblem problem, Coefficients mode, double designEffect) {
  private ColumnStats stats() {
    return problem.rows().stats();
  }

  /** One pass. As {@link FitDiagnostics.Findings#swings}. */
  public double[][] swings(FeatureMap features) {
    return new TermSwings(mode, features.terms().size()).measure(problem.rows().passes());
  }

  public double mean(int feature) {
    return stats().meanOf(feature);
  }

  /** Whether a feature varies, and the blocks hold its values as they are. */
  public boolean varies(int feature) {
    int column = stats().columns().columnOf()[feature];
    return column >= 0 && stats().deviation()[column] > 0 && stats().columns().shift()[column] == 0;
  }

  /**
   * The logs of the Bayes factors for interactions.
   *
   * @param products of each two factors, as [later][earlier]
   * @param crosses of the levels of each pair of categories
   */
  public record Screening(double[][] products, double[] crosses) {}

  /** One pass. */
  public Screening test(FeatureMap features, List<Factor> factors, List<Cross> crosses) {
    int[] columnOf = stats().columns().columnOf();
    int[][] columns = new int[factors.size()][];
    for (int a = 0; a < columns.length; a++) {
      int start = features.start(factors.get(a).term());
      columns[a] =
          Arrays.stream(factors.get(a).positions()).map(i -> columnOf[start + i]).toArray();
    }
    Residuals residuals = new Residuals(mode, problem.reachLoss());
    PairSums pairs =
        new PairSums(
            residuals,
            factors.stream().map(Factor::term).mapToInt(features.terms()::indexOf).toArray(),
            columns);
    double[][] crossed = {new double[0]};
    if (!crosses.isEmpty()) {
      CrossSums cells = crossSums(features, crosses, residuals);
      problem
          .rows()
          .passes()
          .request(cells, sums -> crossed[0] = cells.evidence(sums, designEffect));
    }
    double[] sums = problem.rows().passes().sum(pairs);
    double[][] evidence = new double[columns.length][];
    Arrays.parallelSetAll(
        evidence,
        a ->
            IntStream.range(0, a)
                .mapToDouble(
                    b ->
                        new PairEvidence(factors.get(a), factors.get(b))
                            .of(sums, pairs.offset(a, b), designEffect))
                .toArray());
    return new Screening(evidence, crossed[0]);
  }

  private CrossSums crossSums(FeatureMap features, List<Cross> crosses, Residuals residuals) {
    List<CategoryTerm> categories =
        crosses.stream()
            .flatMap(own -> Stream.of(own.first(), own.second()))
            .distinct()
            .sorted(Comparator.comparingInt(term -> -term.size()))
            .toList();
    int[] slotOf = new int[stats().width() + 1];
    for (CategoryTerm category : categories) {
      int start = features.start(category);
      for (int level = 0; level < category.size(); level++) {
        int column = stats().columns().columnOf()[start + level];
        if (column >= 0) {
          slotOf[column] = level + 1;
        }
      }
    }
    return new CrossSums(
        residuals,
        problem.settings().weights().units(),
        categories.stream().mapToInt(features.terms()::indexOf).toArray(),
        slotOf,
        categories.stream().mapToInt(Term::size).toArray(),
        crosses.stream()
            .map(
                own ->
                    Stream.of(own.first(), own.second())
                        .mapToInt(categories::indexOf)
                        .sorted()
                        .toArray())
            .toArray(int[][]::new));
  }
}
