package prestoml.fit.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import prestoml.blocks.LocalBlocks;
import prestoml.blocks.Observation;
import prestoml.feature.CategoryTerm;
import prestoml.feature.FeatureMap;
import prestoml.feature.PriorGroups;
import prestoml.feature.Term;
import prestoml.fit.LossChoice;
import prestoml.parse.LevelSource;
import prestoml.solver.CurvatureMode;
import prestoml.testing.Data;
import prestoml.testing.Naive;
import prestoml.util.Progress;

class LastSolveTest {
  private static final int LEVELS = 700;
  private static final PriorGroups PRIORS =
      PriorGroups.of(new FeatureMap(List.of(category("a"), category("b")), Optional.empty()));

  private static Term category(String name) {
    return new CategoryTerm(
        LevelSource.plain(name),
        IntStream.range(0, LEVELS).mapToObj(String::valueOf).toList(),
        false);
  }

  /** There are more levels than the curvature's core holds, and some 20 rows at the last stage. */
  @Test
  void anEarlyEndLeavesEvenTheRarestBoundaryAtTheMode() {
    Random random = new Random(1);
    double[] effects =
        Stream.generate(() -> 0.5 * random.nextGaussian())
            .mapToDouble(x -> x)
            .limit(2 * LEVELS)
            .toArray();
    List<Observation> rows = Stream.generate(() -> row(effects, random)).limit(20_000).toList();
    LocalBlocks blocks = Data.blocks(rows);
    EmpiricalBayesSettings usual =
        EmpiricalBayesSettings.standard(
            PRIORS, EventWeights.judged(blocks.census()), Optional.empty(), Optional.empty());

    EmpiricalBayesFit early = fit(blocks, usual);
    EmpiricalBayesFit tight =
        fit(
            Data.blocks(rows),
            new EmpiricalBayesSettings(
                PRIORS,
                usual.weights(),
                Optional.empty(),
                Optional.empty(),
                LossChoice.AUTO,
                CurvatureMode.AUTO,
                usual.maxIter(),
                usual.tol(),
                1e-8));

    assertThat(early.fit().training().passes()).isLessThan(tight.fit().training().passes());
    assertThat(early.mode().intercepts()).containsExactly(tight.mode().intercepts(), within(1e-3));
    for (int k = 0; k < 3; k++) {
      assertThat(early.mode().values()[k]).containsExactly(tight.mode().values()[k], within(1e-3));
    }
  }

  private static EmpiricalBayesFit fit(LocalBlocks blocks, EmpiricalBayesSettings settings) {
    return EmpiricalBayesEstimator.fit(
        BayesProblem.prepare(blocks, settings, Optional.empty(), Progress.SILENT));
  }

  private static Observation row(double[] effects, Random random) {
    int[] levels = {level(random), LEVELS + level(random)};
    double chance = random.nextDouble();
    long stage =
        Stream.of(-1, -3, -7)
            .filter(base -> chance < Naive.sigmoid(base + effects[levels[0]] + effects[levels[1]]))
            .count();
    return new Observation((int) stage, 1, -1, effects.length, levels, new double[] {1, 1});
  }

  private static int level(Random random) {
    return (int) Math.pow(LEVELS + 1, random.nextDouble()) - 1;
  }
}
