package prestoml.experiments;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import prestoml.blocks.LocalBlocks;
import prestoml.blocks.Observation;
import prestoml.scoring.Predictor;
import prestoml.scoring.Reach;
import prestoml.solver.PenaltySettings;
import prestoml.solver.PenaltyShape;
import prestoml.tuning.EventWeights;
import prestoml.tuning.Fit;
import prestoml.tuning.Grouping;
import prestoml.tuning.Learner;
import prestoml.tuning.Learning;
import prestoml.tuning.Metric;
import prestoml.tuning.Progress;
import prestoml.tuning.Search;
import prestoml.tuning.Settings;
import prestoml.tuning.Trainer;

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
                .map(row -> Observation.dense(row.stage() == last ? 1 : 0, 1, row.values()))
                .toList();
    Predictor model = new Predictor(fit(LocalBlocks.of(used), grid).model());
    return x -> {
      double[] logOdds = model.logOdds(x, 0);
      return Reach.sigmoid(logOdds[logOdds.length - 1]);
    };
  }

  private Fit fit(LocalBlocks blocks, Grid grid) {
    if (this != LEARNED && this != LEARNED_EACH) {
      return Trainer.fit(blocks, settings(grid), Progress.SILENT);
    }
    Grouping grouping =
        Grouping.named(blocks.census().numFeatures(), j -> this == LEARNED ? "all" : "x" + j);
    return Learner.fit(
            blocks,
            Learning.standard(grouping, EventWeights.judged(blocks.census()), Optional.empty()),
            Progress.SILENT)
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
      case LOGISTIC, PROPORTIONAL_ODDS ->
          Settings.fixed(PenaltySettings.standard(1).tiedAfter(0), 0);
      case PAPER, REPAIRED -> Settings.tuned(PenaltySettings.standard(1), paper);
      case RIDGE -> Settings.tuned(PenaltySettings.standard(0), paper);
      case DEFAULT -> Settings.tuned(PenaltySettings.standard(1), usual);
      case GROUP ->
          Settings.tuned(PenaltySettings.standard(1).withShape(PenaltyShape.GROUP), usual);
      case SEMI_PARALLEL ->
          Settings.tuned(PenaltySettings.standard(1).withShape(PenaltyShape.SEMI_PARALLEL), usual);
      case LEARNED, LEARNED_EACH -> throw new IllegalStateException("Learned scales have no grid.");
      case ENSEMBLE ->
          Settings.tuned(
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
