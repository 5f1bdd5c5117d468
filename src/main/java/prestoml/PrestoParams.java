package prestoml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;
import prestoml.util.ModelLimits;

/**
 * The Params that {@link PrestoClassifier} and {@link PrestoModel} share.
 *
 * <p>Spark compares Params by their owner's uid and their name, so each method can return a new
 * one.
 */
public interface PrestoParams extends TuningParams, OffsetParams, OutputParams {
  /** Features column name. */
  default Param<String> featuresCol() {
    return TextParams.of(this, "featuresCol", "features column name");
  }

  default String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  /** Label column name; a label is the stage at which a row stopped, from 0 to K-1. */
  default Param<String> labelCol() {
    return TextParams.of(
        this,
        "labelCol",
        "label column name; a label is the stage at which a row stopped, from 0 to K-1");
  }

  default String getLabelCol() {
    return getOrDefault(labelCol());
  }

  /** Weight column name; unset or empty means that every row has weight 1. */
  default Param<String> weightCol() {
    return TextParams.of(
        this, "weightCol", "weight column name; unset or empty means that every row has weight 1");
  }

  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  /** How a linear predictor becomes a chance: logit, probit or cloglog. */
  default Param<String> link() {
    return TextParams.of(
        this,
        "link",
        "how a linear predictor becomes a chance: logit, probit or cloglog",
        Validators.oneOf("logit", "probit", "cloglog"));
  }

  default String getLink() {
    return getOrDefault(link());
  }

  /**
   * What the fit minimises: stage, the paper's likelihood; reach, a logistic loss at each boundary;
   * or auto.
   */
  default Param<String> loss() {
    return TextParams.of(
        this,
        "loss",
        "what the fit minimises: stage, the paper's likelihood; reach, a logistic loss at each boundary; or auto",
        Validators.oneOf("auto", "stage", "reach"));
  }

  default String getLoss() {
    return getOrDefault(loss());
  }

  /** Penalty strength (at least 0); unset means that cross-validation chooses it. */
  default DoubleParam regParam() {
    return new DoubleParam(
        this,
        "regParam",
        "penalty strength (>= 0); unset means that cross-validation chooses it",
        Validators.atLeast(0));
  }

  default double getRegParam() {
    return (double) getOrDefault(regParam());
  }

  /** Share of L1 in the penalty, in [0, 1]; 1 is L1 and 0 is ridge. */
  default DoubleParam elasticNetParam() {
    return new DoubleParam(
        this,
        "elasticNetParam",
        "share of L1 in the penalty, in [0, 1]; 1 is L1 and 0 is ridge",
        Validators.between(0, 1));
  }

  default double getElasticNetParam() {
    return (double) getOrDefault(elasticNetParam());
  }

  /** What the penalty is on: adjacent, group or semiParallel. */
  default Param<String> penaltyShape() {
    return TextParams.of(
        this,
        "penaltyShape",
        "adjacent penalises each difference; group all of a feature's together; semiParallel a shared effect and each departure from it",
        Validators.oneOf("adjacent", "group", "semiParallel"));
  }

  default String getPenaltyShape() {
    return getOrDefault(penaltyShape());
  }

  /**
   * For each feature: 1 keeps its effect at or above zero, -1 at or below, and 0 leaves it free.
   */
  default IntArrayParam featureSigns() {
    return new IntArrayParam(
        this,
        "featureSigns",
        "for each feature: 1 keeps its effect at or above zero, -1 at or below, and 0 leaves it free",
        Validators.eachASign());
  }

  default int[] getFeatureSigns() {
    return getOrDefault(featureSigns());
  }

  /** Whether the penalty is on standardised features. */
  default BooleanParam standardization() {
    return new BooleanParam(
        this, "standardization", "whether the penalty is on standardised features");
  }

  default boolean getStandardization() {
    return (boolean) getOrDefault(standardization());
  }

  /** The boundary whose coefficients are penalised directly, from 1 to K-1. */
  default IntParam anchorBoundary() {
    return new IntParam(
        this,
        "anchorBoundary",
        "the boundary whose coefficients are penalised directly, from 1 to K-1",
        Validators.between(1, ModelLimits.MAX_STAGES - 1));
  }

  default int getAnchorBoundary() {
    return (int) getOrDefault(anchorBoundary());
  }

  /**
   * Whether to anchor at the boundary that splits the weight most evenly, in place of
   * anchorBoundary.
   */
  default BooleanParam balancedAnchor() {
    return new BooleanParam(
        this,
        "balancedAnchor",
        "whether to anchor at the boundary that splits the weight most evenly, in place of anchorBoundary");
  }

  default boolean getBalancedAnchor() {
    return (boolean) getOrDefault(balancedAnchor());
  }

  /** Boundaries from this one on share their coefficients; 1 is proportional odds. */
  default IntParam tieFrom() {
    return new IntParam(
        this,
        "tieFrom",
        "boundaries from this one on share their coefficients; 1 is proportional odds",
        Validators.between(1, ModelLimits.MAX_STAGES - 1));
  }

  default int getTieFrom() {
    return (int) getOrDefault(tieFrom());
  }

  /**
   * Strength of an added L1 penalty on every coefficient, as a multiple of regParam (at least 0).
   */
  default DoubleParam coefficientPenalty() {
    return new DoubleParam(
        this,
        "coefficientPenalty",
        "strength of an added L1 penalty on every coefficient, as a multiple of regParam (>= 0)",
        Validators.atLeast(0));
  }

  default double getCoefficientPenalty() {
    return (double) getOrDefault(coefficientPenalty());
  }

  /** A multiplier of the penalty for each feature (at least 0); 0 leaves a feature unpenalised. */
  default DoubleArrayParam penaltyFactors() {
    return new DoubleArrayParam(
        this,
        "penaltyFactors",
        "a multiplier of the penalty for each feature (>= 0); 0 leaves a feature unpenalised",
        Validators.eachAtLeastZero());
  }

  default double[] getPenaltyFactors() {
    return getOrDefault(penaltyFactors());
  }

  /** Indices of the features that have one coefficient for all boundaries. */
  default IntArrayParam proportionalFeatures() {
    return new IntArrayParam(
        this,
        "proportionalFeatures",
        "indices of the features that have one coefficient for all boundaries",
        Validators.eachAnIndex());
  }

  default int[] getProportionalFeatures() {
    return getOrDefault(proportionalFeatures());
  }

  /** Whether to compute standard errors; needs regParam 0. */
  default BooleanParam standardErrors() {
    return new BooleanParam(
        this, "standardErrors", "whether to compute standard errors; needs regParam 0");
  }

  default boolean getStandardErrors() {
    return (boolean) getOrDefault(standardErrors());
  }

  /** Second derivatives that a pass returns: auto, diagonal or full. */
  default Param<String> curvature() {
    return TextParams.of(
        this,
        "curvature",
        "second derivatives that a pass returns: auto, diagonal or full",
        Validators.oneOf("auto", "diagonal", "full"));
  }

  default String getCurvature() {
    return getOrDefault(curvature());
  }

  /** Most iterations for each value of regParam (at least 0). */
  default IntParam maxIter() {
    return new IntParam(
        this,
        "maxIter",
        "most iterations for each value of regParam (>= 0)",
        Validators.atLeast(0));
  }

  default int getMaxIter() {
    return (int) getOrDefault(maxIter());
  }

  /**
   * Stop when no coefficient's next step would move a row's linear predictor by more than this (at
   * least 0).
   */
  default DoubleParam tol() {
    return new DoubleParam(
        this,
        "tol",
        "stop when no coefficient's next step would move a row's linear predictor by more than this (>= 0)",
        Validators.atLeast(0));
  }

  default double getTol() {
    return (double) getOrDefault(tol());
  }

  /** Suggested depth of the aggregation tree (at least 2). */
  default IntParam aggregationDepth() {
    return new IntParam(
        this,
        "aggregationDepth",
        "suggested depth of the aggregation tree (>= 2)",
        Validators.atLeast(2));
  }

  default int getAggregationDepth() {
    return (int) getOrDefault(aggregationDepth());
  }

  /**
   * Most memory for one block of rows, in MB, up to 1024; 0 chooses a size that fits a processor's
   * cache.
   */
  default DoubleParam maxBlockSizeInMB() {
    return new DoubleParam(
        this,
        "maxBlockSizeInMB",
        "most memory for one block of rows, in MB, up to 1024; 0 chooses a size that fits a processor's cache",
        Validators.between(0, 1024));
  }

  default double getMaxBlockSizeInMB() {
    return (double) getOrDefault(maxBlockSizeInMB());
  }
}
