package prestoml;

import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.spark.exec.CachedBlocks;

/** The defaults of {@link PrestoParams} and {@link FunnelParams}. */
final class Defaults {
  private Defaults() {}

  static void set(PrestoParams stage) {
    stage.setDefault(stage.featuresCol(), "features");
    stage.setDefault(stage.labelCol(), "label");
    stage.setDefault(stage.loss(), "auto");
    stage.setDefault(stage.link(), "logit");
    stage.setDefault(stage.elasticNetParam(), 1.0);
    stage.setDefault(stage.penaltyShape(), "adjacent");
    stage.setDefault(stage.standardization(), true);
    stage.setDefault(stage.anchorBoundary(), 1);
    stage.setDefault(stage.balancedAnchor(), false);
    stage.setDefault(stage.coefficientPenalty(), 0.0);
    stage.setDefault(stage.standardErrors(), false);
    stage.setDefault(stage.curvature(), "auto");
    stage.setDefault(stage.maxIter(), Settings.DEFAULT_MAX_ITER);
    stage.setDefault(stage.tol(), Settings.DEFAULT_TOL);
    stage.setDefault(stage.aggregationDepth(), CachedBlocks.DEFAULT_DEPTH);
    stage.setDefault(stage.maxBlockSizeInMB(), 0.0);
    stage.setDefault(stage.numFolds(), Search.DEFAULT.numFolds());
    stage.setDefault(stage.seed(), Search.DEFAULT.seed());
    stage.setDefault(stage.numRegParams(), Search.DEFAULT.gridSize());
    stage.setDefault(stage.tuningMetric(), "logLoss");
    stage.setDefault(stage.tuning(), "single");
    setOutputs(stage);
  }

  static void set(FunnelParams stage) {
    stage.setDefault(stage.strict(), false);
    stage.setDefault(stage.emptyOutcome(), "auto");
    stage.setDefault(stage.dateOrder(), "auto");
    stage.setDefault(stage.totals(), "auto");
    stage.setDefault(stage.reachLowCol(), "reachLow");
    stage.setDefault(stage.reachHighCol(), "reachHigh");
    stage.setDefault(stage.flatOutput(), false);
    setOutputs(stage);
  }

  private static void setOutputs(OutputParams stage) {
    stage.setDefault(stage.probabilityCol(), "probability");
    stage.setDefault(stage.reachProbabilityCol(), "reachProbability");
    stage.setDefault(stage.rawPredictionCol(), "rawPrediction");
    stage.setDefault(stage.predictionCol(), "prediction");
  }
}
