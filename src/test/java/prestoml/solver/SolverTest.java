package prestoml.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import prestoml.blocks.Split;
import prestoml.fit.Problem;
import prestoml.loss.Coefficients;
import prestoml.loss.GramShape;
import prestoml.loss.ReachLoss;
import prestoml.model.Link;
import prestoml.testing.Data;
import prestoml.util.Progress;

class SolverTest {
  /** Dense rows of four stages, with so many columns that vary and then so many of ones. */
  private static Problem problem(int varying, int constant) {
    Random random = new Random(1);
    return Problem.of(
        Data.blocks(
            Data.widened(
                Data.random(1, 60, 1, 4),
                row ->
                    IntStream.range(1, varying + constant)
                        .mapToDouble(j -> j < varying ? random.nextGaussian() : 1)
                        .toArray())),
        Progress.SILENT);
  }

  private static Solver solver(Problem problem, Objective objective, CurvatureMode mode) {
    return new Solver(
        problem.passes(),
        problem.stats(),
        objective,
        Link.LOGIT,
        PenaltySettings.standard(0),
        mode,
        1);
  }

  /** The columns that get off-diagonal curvature in a fit's first Hessian. */
  private static int[] core(Problem problem, IntPredicate collinear) {
    Objective rows = problem.objective(ReachLoss.plain(3));
    List<GramShape> shapes = new ArrayList<>();
    Objective watched =
        new Objective() {
          @Override
          public void gradient(Coefficients at, Split split, Consumer<double[]> sums) {
            rows.gradient(at, split, sums);
          }

          @Override
          public void hessian(
              Coefficients at,
              Split split,
              GramShape shape,
              double[] rates,
              Consumer<double[]> sums) {
            shapes.add(shape);
            rows.hessian(at, split, shape, rates, sums);
          }

          @Override
          public boolean hasGaps() {
            return rows.hasGaps();
          }
        };
    Solver solver = solver(problem, watched, CurvatureMode.AUTO);
    solver.solve(List.of(solver.startAlone(Split.ALL, Optional.empty(), collinear)), 1, 1);
    return Arrays.copyOf(shapes.get(0).columns(), shapes.get(0).core() - 1);
  }

  @Test
  void collinearColumnsGoFirstInTheCoreButLeaveMostOfItToOthers() {
    Problem problem = problem(1000, 0);
    assertThat(core(problem, column -> false)).contains(0).doesNotContain(999);
    assertThat(core(problem, column -> column == 999)).contains(0, 999);
    assertThat(core(problem, column -> column >= 500))
        .contains(0, 400, 500, 700)
        .doesNotContain(999);
  }

  @Test
  void onlyColumnsThatVaryCountAgainstTheLimitOfFullCurvature() {
    assertThat(startFull(problem(3000, 1000)).position()[0]).hasSize(3001);
    assertThatThrownBy(() -> startFull(problem(3900, 100)))
        .hasMessageContaining("this fit has 3900.");
  }

  private static Descent startFull(Problem problem) {
    return solver(problem, problem.objective(ReachLoss.plain(3)), CurvatureMode.FULL)
        .startAlone(Split.ALL, Optional.empty(), column -> false);
  }
}
