package prestoml;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.Params;
import prestoml.blocks.Census;
import prestoml.feature.PriorGroups;
import prestoml.fit.LossChoice;
import prestoml.fit.Metric;
import prestoml.fit.Search;
import prestoml.fit.Settings;
import prestoml.fit.bayes.EmpiricalBayesSettings;
import prestoml.fit.bayes.EventWeights;
import prestoml.model.Link;
import prestoml.solver.CurvatureMode;
import prestoml.solver.PenaltySettings;
import prestoml.solver.PenaltyShape;
import prestoml.spark.ml.Stages;
import prestoml.train.FeatureGroups;
import prestoml.util.Indices;

/** Turns Params that have passed {@link ParamChecks} into the numerical core's settings. */
final class FitSettings {

  private FitSettings() {}

  static boolean learns(PrestoParams params) {
    return params.getTuning().equals("learned");
  }

  static EmpiricalBayesSettings learning(PrestoParams params, TrainingInput input, Census census) {
    return new EmpiricalBayesSettings(
        grouping(params, input, census.numFeatures()),
        EventWeights.judged(census),
        input.clusters(census.rows()),
        Optional.empty(),
        loss(params),
        curvature(params),
        params.getMaxIter(),
        params.getTol(),
        params.getTol());
  }

  private static PriorGroups grouping(PrestoParams params, TrainingInput input, int features) {
    if (!params.isDefined(params.featureGroups())) {
      return FeatureGroups.of(input.attributes(), features);
    }
    int[] given = params.getFeatureGroups();

    return PriorGroups.named(features, j -> String.valueOf(given[j]));
  }

  private static CurvatureMode curvature(PrestoParams params) {
    return CurvatureMode.valueOf(params.getCurvature().toUpperCase(Locale.ROOT));
  }

  static Settings of(PrestoParams params, Census census) {
    boolean foldsGiven =
        Stages.column(params, params.foldCol())
            .or(() -> Stages.column(params, params.groupCol()))
            .isPresent();
    Search search =
        new Search(
            params.getNumFolds(),
            foldsGiven,
            params.getSeed(),
            params.getNumRegParams(),
            optional(params, params.regParamMinRatio()),
            Metric.named(params.getTuningMetric()),
            params.getTuning().equals("ensemble"));
    return new Settings(
        penalty(params, census),
        optional(params, params.regParam()),
        search,
        curvature(params),
        params.getMaxIter(),
        params.getTol(),
        params.getStandardErrors(),
        loss(params),
        Link.named(params.getLink()));
  }

  private static LossChoice loss(PrestoParams params) {
    return LossChoice.valueOf(params.getLoss().toUpperCase(Locale.ROOT));
  }

  private static PenaltySettings penalty(PrestoParams params, Census census) {
    int boundaries = census.stages() - 1;
    int anchor =
        params.getBalancedAnchor()
            ? mostBalanced(census.stageWeights())
            : params.getAnchorBoundary();
    int tieFrom = params.isDefined(params.tieFrom()) ? params.getTieFrom() : boundaries;
    return new PenaltySettings(
        params.getElasticNetParam(),
        params.getStandardization(),
        anchor - 1,
        tieFrom - 1,
        params.getCoefficientPenalty(),
        params.isDefined(params.penaltyFactors()) ? params.getPenaltyFactors() : new double[0],
        Arrays.stream(orNone(params, params.proportionalFeatures())).sorted().toArray(),
        PenaltyShape.named(params.getPenaltyShape()),
        orNone(params, params.featureSigns()));
  }

  private static int[] orNone(Params params, IntArrayParam param) {
    return params.isDefined(param) ? params.getOrDefault(param) : new int[0];
  }

  /** The boundary, from 1, with the most even split of weight; the earliest of equals. */
  private static int mostBalanced(double[] stageWeights) {
    double half = Arrays.stream(stageWeights).sum() / 2;
    IntToDoubleFunction gap = k -> Math.abs(Arrays.stream(stageWeights, 0, k + 1).sum() - half);
    return 1 + Indices.least(stageWeights.length - 1, gap);
  }

  private static OptionalDouble optional(Params params, DoubleParam param) {
    return params.isDefined(param)
        ? OptionalDouble.of((double) params.getOrDefault(param))
        : OptionalDouble.empty();
  }
}
