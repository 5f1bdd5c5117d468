package prestoml;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Params;
import prestoml.blocks.BadInputException;
import prestoml.blocks.Census;
import prestoml.solver.CurvatureMode;
import prestoml.solver.PenaltySettings;
import prestoml.storage.Stages;
import prestoml.tuning.LossChoice;
import prestoml.tuning.Metric;
import prestoml.tuning.Search;
import prestoml.tuning.Settings;

/**
 * Turns Params into the numerical core's settings, checking them against each other and the data.
 */
final class FitSettings {
  /** The most features times boundaries; one gradient of this size takes 256 MB. */
  private static final long MAX_COEFFICIENTS = 1L << 25;

  private FitSettings() {}

  /** The checks that need no data. */
  static void checkParams(PrestoParams params) {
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

  static Settings of(PrestoParams params, Census census) {
    long coefficients = (long) census.numFeatures() * (census.stages() - 1);
    require(
        coefficients <= MAX_COEFFICIENTS,
        census.numFeatures()
            + " features at "
            + (census.stages() - 1)
            + " boundaries make "
            + coefficients
            + " coefficients, and the limit is "
            + MAX_COEFFICIENTS
            + ". Hash the features into fewer columns, or merge stages.");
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
        CurvatureMode.valueOf(params.getCurvature().toUpperCase(Locale.ROOT)),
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
