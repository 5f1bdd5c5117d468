package prestoml.experiments;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import prestoml.blocks.LocalBlocks;
import prestoml.blocks.Observation;
import prestoml.feature.PriorGroups;
import prestoml.fit.Fit;
import prestoml.fit.Metric;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.fit.bayes.BayesProblem;
import prestoml.fit.bayes.EmpiricalBayesEstimator;
import prestoml.fit.bayes.EmpiricalBayesSettings;
import prestoml.fit.bayes.EventWeights;
import prestoml.fit.path.PathEstimator;
import prestoml.model.Predictor;
import prestoml.model.Reach;
import prestoml.solver.PenaltySettings;
import prestoml.solver.PenaltyShape;
import prestoml.testing.Data;
import prestoml.testing.Usual;
import prestoml.util.Progress;

/**
 * The ways of fitting that the experiments compare. All run on the driver's solver, without Spark.
 */
enum Method {
  LOGISTIC("Logistic"),
  PROPORTIONAL_ODDS("Proportional odds"),
  PAPER("PRESTO, paper's protocol"),
  REPAIRED("Brier after repair"),
  RIDGE("Ridge PRESTO"),
  DEFAULT("Default tuning"),
  ENSEMBLE("Ensemble"),
  GROUP("Group"),
  SEMI_PARALLEL("Semi-parallel"),
  LEARNED("Learned"),
  LEARNED_EACH("Learned, a group each");

  final String title;

  Method(String title) {
    this.title = title;
  }

  /** The paper's grid. */
  record Grid(int size, double minRatio) {
    static final Grid SIMULATED = new Grid(20, 0.01);
    static final Grid REAL = new Grid(100, 1e-4);
  }

  /** Fits, and returns the probability of the last stage as a function of the features. */
  ToDoubleFunction<double[]> fit(List<Observation> rows, Grid grid) {
    int last = rows.stream().mapToInt(Observation::stage).max().orElseThrow();
    List<Observation> used =
        this != LOGISTIC
            ? rows
            : rows.stream()
                .map(row -> Data.dense(row.stage() == last ? 1 : 0, 1, row.values()))
                .toList();
    Predictor model = new Predictor(fit(Data.blocks(used), grid).model());
    return x -> {
      double[] logOdds = model.logOdds(x, 0);
      return Reach.sigmoid(logOdds[logOdds.length - 1]);
    };
  }

  private Fit fit(LocalBlocks blocks, Grid grid) {
    if (this != LEARNED && this != LEARNED_EACH) {
      return PathEstimator.fit(blocks, settings(grid), String::valueOf, Progress.SILENT);
    }
    PriorGroups grouping =
        PriorGroups.named(blocks.census().numFeatures(), j -> this == LEARNED ? "all" : "x" + j);
    return EmpiricalBayesEstimator.fit(
            BayesProblem.prepare(
                blocks,
                EmpiricalBayesSettings.standard(
                    grouping,
                    EventWeights.judged(blocks.census()),
                    Optional.empty(),
                    Optional.empty()),
                Optional.empty(),
                Progress.SILENT))
        .fit();
  }

  private Settings settings(Grid grid) {
    Search usual = Search.DEFAULT;
    Search paper =
        new Search(
            usual.numFolds(),
            false,
            usual.seed(),
            grid.size,
            OptionalDouble.of(grid.minRatio),
            this == REPAIRED ? Metric.BRIER : Metric.RAW_BRIER,
            false);
    return switch (this) {
      case LOGISTIC, PROPORTIONAL_ODDS -> Usual.fixed(PenaltySettings.standard(1).tiedAfter(0), 0);
      case PAPER, REPAIRED -> Usual.tuned(PenaltySettings.standard(1), paper);
      case RIDGE -> Usual.tuned(PenaltySettings.standard(0), paper);
      case DEFAULT -> Usual.tuned(PenaltySettings.standard(1), usual);
      case GROUP -> Usual.tuned(Usual.penalty(1, PenaltyShape.GROUP), usual);
      case SEMI_PARALLEL -> Usual.tuned(Usual.penalty(1, PenaltyShape.SEMI_PARALLEL), usual);
      case LEARNED, LEARNED_EACH -> throw new IllegalStateException("Learned scales have no grid.");
      case ENSEMBLE ->
          Usual.tuned(
              PenaltySettings.standard(1),
              new Search(
                  usual.numFolds(),
                  false,
                  usual.seed(),
                  usual.gridSize(),
                  usual.minRatio(),
                  usual.metric(),
                  true));
    };
  }
}
