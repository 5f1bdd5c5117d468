package prestoml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import prestoml.fit.Search;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;

/** The Params that say how {@link PrestoClassifier} chooses its penalty. */
public interface TuningParams extends Params {
  /** Number of folds for tuning, from 2 to 100. */
  default IntParam numFolds() {
    return new IntParam(
        this,
        "numFolds",
        "number of folds for tuning, from 2 to 100",
        Validators.between(2, Search.MAX_FOLDS));
  }

  default int getNumFolds() {
    return (int) getOrDefault(numFolds());
  }

  /**
   * Column that gives each row's fold, from 0 to numFolds - 1; unset or empty means stratified
   * folds.
   */
  default Param<String> foldCol() {
    return TextParams.of(
        this,
        "foldCol",
        "column that gives each row's fold, from 0 to numFolds - 1; unset or empty means stratified folds");
  }

  default String getFoldCol() {
    return getOrDefault(foldCol());
  }

  /**
   * Column, such as a user id, whose equal values stay in one fold, or under learned tuning are not
   * independent.
   */
  default Param<String> groupCol() {
    return TextParams.of(
        this,
        "groupCol",
        "column, such as a user id, whose equal values stay in one fold, or under learned tuning are not independent");
  }

  default String getGroupCol() {
    return getOrDefault(groupCol());
  }

  /** Random seed for the folds. */
  default LongParam seed() {
    return new LongParam(this, "seed", "random seed for the folds");
  }

  default long getSeed() {
    return (long) getOrDefault(seed());
  }

  /** Size of the tuning grid, from 1 to 1000. */
  default IntParam numRegParams() {
    return new IntParam(
        this,
        "numRegParams",
        "size of the tuning grid, from 1 to 1000",
        Validators.between(1, 1000));
  }

  default int getNumRegParams() {
    return (int) getOrDefault(numRegParams());
  }

  /**
   * The grid's last value over its first, in (0, 1); unset means that the scores decide where it
   * ends.
   */
  default DoubleParam regParamMinRatio() {
    return new DoubleParam(
        this,
        "regParamMinRatio",
        "the grid's last value over its first, in (0, 1); unset means that the scores decide where it ends",
        Validators.strictlyBetween(0, 1));
  }

  default double getRegParamMinRatio() {
    return (double) getOrDefault(regParamMinRatio());
  }

  /** What tuning minimises: logLoss, brier, rawBrier or rareLogLoss. */
  default Param<String> tuningMetric() {
    return TextParams.of(
        this,
        "tuningMetric",
        "what tuning minimises: logLoss, brier, rawBrier or rareLogLoss",
        Validators.oneOf("logLoss", "brier", "rawBrier", "rareLogLoss"));
  }

  default String getTuningMetric() {
    return getOrDefault(tuningMetric());
  }

  /**
   * {@code single} keeps the best fit on one path; ensemble averages fits from several paths;
   * learned finds a scale for each group of features, without folds.
   */
  default Param<String> tuning() {
    return TextParams.of(
        this,
        "tuning",
        "single keeps the best fit on one path; ensemble averages fits from several paths; learned finds a scale for each group of features, without folds",
        Validators.oneOf("single", "ensemble", "learned"));
  }

  default String getTuning() {
    return getOrDefault(tuning());
  }

  /** Each feature's group under learned tuning; unset means that the column's metadata decides. */
  default IntArrayParam featureGroups() {
    return new IntArrayParam(
        this,
        "featureGroups",
        "each feature's group under learned tuning; unset means that the column's metadata decides",
        Validators.eachAnIndex());
  }

  default int[] getFeatureGroups() {
    return getOrDefault(featureGroups());
  }
}
