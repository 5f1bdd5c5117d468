package prestoml;

import static prestoml.util.BadInputException.require;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import prestoml.spark.ml.Stages;
import prestoml.util.Text;

/**
 * Refuses a {@link PrestoClassifier}'s Params where they do not go together, or do not fit the
 * data's size.
 */
final class ParamChecks {
  private ParamChecks() {}

  /** The checks that need no data. */
  static void together(PrestoParams params) {
    if (FitSettings.learns(params)) {
      refuse(
          params,
          "tuning=learned finds its own penalty, with no folds and no grid, so it has no use for",
          "set tuning=single",
          params.regParam(),
          params.elasticNetParam(),
          params.penaltyShape(),
          params.featureSigns(),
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
          params.tuningMetric());
      refuse(
          params,
          "tuning=learned works under the logit alone, so it does not go with",
          "set tuning=single",
          params.link());
    }
    require(
        FitSettings.learns(params) || !params.isDefined(params.featureGroups()),
        "featureGroups needs tuning=learned.");
    checkShape(params);
    boolean fixed = params.isDefined(params.regParam());
    if (params.getStandardErrors()) {
      require(
          fixed && params.getRegParam() == 0,
          "Standard errors hold only for an unpenalised fit, because a penalty biases the coefficients. Set regParam to 0, or unset standardErrors.");
      require(
          !params.getLoss().equals("reach"),
          "standardErrors needs loss=stage, because the reach loss is no likelihood.");
      refuse(
          params,
          "A limit biases the coefficients, so standardErrors does not go with",
          "unset standardErrors",
          params.featureSigns());
    }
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

  private static void checkShape(PrestoParams params) {
    String shape = params.getPenaltyShape();
    String instead = "set penaltyShape=adjacent";
    if (!shape.equals("adjacent")) {
      refuse(
          params,
          "penaltyShape=" + shape + " does not go with",
          instead,
          params.coefficientPenalty(),
          params.featureSigns());
    }
    if (shape.equals("semiParallel")) {
      refuse(
          params,
          "penaltyShape=semiParallel has no anchor, so it has no use for",
          instead,
          params.anchorBoundary(),
          params.balancedAnchor());
    }
  }

  /** Names those of the Params that are in use. {@code reason} precedes their names. */
  private static void refuse(
      PrestoParams params, String reason, String instead, Param<?>... unwanted) {
    List<String> used =
        Arrays.stream(unwanted).filter(param -> isInUse(params, param)).map(Param::name).toList();
    require(
        used.isEmpty(),
        Text.format(
            "%s %s. Unset %s, or %s.",
            reason, String.join(", ", used), used.size() == 1 ? "it" : "them", instead));
  }

  /** A Param that is set to its default changes nothing, and nor do signs that are all 0. */
  private static boolean isInUse(PrestoParams params, Param<?> param) {
    return params.isSet(param)
        && (param.equals(params.featureSigns())
            ? Arrays.stream(params.getFeatureSigns()).anyMatch(sign -> sign != 0)
            : !params
                .getOrDefault(param)
                .equals(params.hasDefault(param) ? params.getDefault(param).get() : ""));
  }

  /** Of the Params that speak of single features. */
  static void againstFeatures(PrestoParams params, int features) {
    String counted = ", but there are " + features + " features.";
    for (Param<?> param :
        List.of(params.penaltyFactors(), params.featureSigns(), params.featureGroups())) {
      int length =
          params.isDefined(param)
              ? java.lang.reflect.Array.getLength(params.getOrDefault(param))
              : features;
      require(length == features, param.name() + " has " + length + " values" + counted);
    }
    if (params.isDefined(params.proportionalFeatures())) {
      for (int feature : params.getProportionalFeatures()) {
        require(feature < features, "proportionalFeatures holds index " + feature + counted);
      }
    }
  }

  /** Of the Params that name a boundary. */
  static void againstStages(PrestoParams params, int stages) {
    for (IntParam param : List.of(params.anchorBoundary(), params.tieFrom())) {
      int boundary = params.isDefined(param) ? (int) params.getOrDefault(param) : 1;
      require(
          boundary < stages,
          Text.format(
              "%s is %s, but with %s stages the boundaries run from 1 to %s.",
              param.name(), boundary, stages, stages - 1));
    }
  }
}
