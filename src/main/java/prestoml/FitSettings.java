package prestoml;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import prestoml.blocks.BadInputException;
import prestoml.blocks.Census;
import prestoml.solver.CurvatureMode;
import prestoml.solver.PenaltySettings;
import prestoml.storage.Stages;
import prestoml.tuning.EventWeights;
import prestoml.tuning.Grouping;
import prestoml.tuning.Learning;
import prestoml.tuning.LossChoice;
import prestoml.tuning.Metric;
import prestoml.tuning.Search;
import prestoml.tuning.Settings;

/**
 * Turns Params into the numerical core's settings, checking them against each other and the data.
 */
final class FitSettings {

  private FitSettings() {}

  /** The checks that need no data. */
  static void checkParams(PrestoParams params) {
    if (learns(params)) {
      refuseWhatLearningIgnores(params);
    }
    require(
        learns(params) || !params.isDefined(params.featureGroups()),
        "featureGroups needs tuning=learned.");
    boolean fixed = params.isDefined(params.regParam());
    require(
        !params.getStandardErrors() || (fixed && params.getRegParam() == 0),
        "Standard errors hold only for an unpenalised fit, because a penalty biases the coefficients. Set regParam to 0, or unset standardErrors.");
    require(
        !params.getStandardErrors() || loss(params) != LossChoice.REACH,
        "standardErrors needs loss=stage, because the reach loss is no likelihood.");
    require(
        !fixed || params.getTuning().equals("single"),
        "tuning=ensemble chooses regParam itself. Unset regParam, or set tuning=single.");
    require(
        Stages.column(params, params.foldCol()).isEmpty()
            || Stages.column(params, params.groupCol()).isEmpty(),
        "Set foldCol or groupCol, not both.");
    require(
        !params.getBalancedAnchor() || params.getAnchorBoundary() == 1,
        "Set anchorBoundary or balancedAnchor, not both.");
  }

  static boolean learns(PrestoParams params) {
    return params.getTuning().equals("learned");
  }

  /** A Param that is set to its default changes nothing, and passes. */
  private static void refuseWhatLearningIgnores(PrestoParams params) {
    List<String> ignored =
        Stream.<Param<?>>of(
                params.regParam(),
                params.elasticNetParam(),
                params.standardization(),
                params.anchorBoundary(),
                params.balancedAnchor(),
                params.tieFrom(),
                params.coefficientPenalty(),
                params.penaltyFactors(),
                params.proportionalFeatures(),
                params.standardErrors(),
                params.numFolds(),
                params.foldCol(),
                params.numRegParams(),
                params.regParamMinRatio(),
                params.tuningMetric())
            .filter(
                param ->
                    params.isSet(param)
                        && !params
                            .getOrDefault(param)
                            .equals(params.hasDefault(param) ? params.getDefault(param).get() : ""))
            .map(Param::name)
            .toList();
    require(
        ignored.isEmpty(),
        "tuning=learned finds its own penalty, with no folds and no grid, so it has no use for "
            + String.join(", ", ignored)
            + ". Unset "
            + (ignored.size() == 1 ? "it" : "them")
            + ", or set tuning=single.");
  }

  static Learning learning(PrestoParams params, TrainingInput input, Census census) {
    return new Learning(
        grouping(params, input, census.numFeatures()),
        EventWeights.judged(census),
        input.clusters(census.rows()),
        loss(params),
        curvature(params),
        params.getMaxIter(),
        params.getTol());
  }

  private static Grouping grouping(PrestoParams params, TrainingInput input, int features) {
    if (!params.isDefined(params.featureGroups())) {
      return FeatureGroups.of(input.attributes(), features);
    }
    int[] given = params.getFeatureGroups();
    require(
        given.length == features,
        "featureGroups has " + given.length + " values, but there are " + features + " features.");
    return Grouping.named(features, j -> String.valueOf(given[j]));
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
        loss(params));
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
    String range =
        ", but with "
            + census.stages()
            + " stages the boundaries run from 1 to "
            + boundaries
            + ".";
    require(anchor <= boundaries, "anchorBoundary is " + anchor + range);
    require(tieFrom <= boundaries, "tieFrom is " + tieFrom + range);
    boolean hasFactors = params.isDefined(params.penaltyFactors());
    double[] factors = hasFactors ? params.getPenaltyFactors() : new double[0];
    require(
        !hasFactors || factors.length == census.numFeatures(),
        "penaltyFactors has "
            + factors.length
            + " values, but there are "
            + census.numFeatures()
            + " features.");
    int[] proportional =
        params.isDefined(params.proportionalFeatures())
            ? Arrays.stream(params.getProportionalFeatures()).sorted().toArray()
            : new int[0];
    for (int feature : proportional) {
      require(
          feature < census.numFeatures(),
          "proportionalFeatures holds index "
              + feature
              + ", but there are "
              + census.numFeatures()
              + " features.");
    }
    return new PenaltySettings(
        params.getElasticNetParam(),
        params.getStandardization(),
        anchor - 1,
        tieFrom - 1,
        params.getCoefficientPenalty(),
        factors,
        proportional);
  }

  /** The boundary, from 1, with the most even split of weight; the earliest of equals. */
  private static int mostBalanced(double[] stageWeights) {
    double half = Arrays.stream(stageWeights).sum() / 2;
    return IntStream.range(1, stageWeights.length)
        .boxed()
        .min(
            Comparator.comparingDouble(
                k -> Math.abs(Arrays.stream(stageWeights, 0, k).sum() - half)))
        .orElseThrow();
  }

  private static OptionalDouble optional(Params params, DoubleParam param) {
    return params.isDefined(param)
        ? OptionalDouble.of((double) params.getOrDefault(param))
        : OptionalDouble.empty();
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new BadInputException(otherwise);
    }
  }
}
