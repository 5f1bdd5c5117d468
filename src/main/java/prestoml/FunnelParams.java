package prestoml;

import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.StringArrayParam;

/** The Params that {@link FunnelClassifier} and {@link FunnelModel} share. */
public interface FunnelParams extends OutcomeParams, OutputParams {
  /** The feature columns; unset or empty means all that have no other use. */
  default StringArrayParam featureCols() {
    return new StringArrayParam(
        this,
        "featureCols",
        "the feature columns; unset or empty means all that have no other use",
        Validators.distinct(0));
  }

  default String[] getFeatureCols() {
    return getOrDefault(featureCols());
  }

  /** Columns to leave out of the features. */
  default StringArrayParam dropCols() {
    return new StringArrayParam(
        this, "dropCols", "columns to leave out of the features", Validators.distinct(0));
  }

  default String[] getDropCols() {
    return getOrDefault(dropCols());
  }

  /** Columns to use as categories, whatever they hold. */
  default StringArrayParam categoricalCols() {
    return new StringArrayParam(
        this,
        "categoricalCols",
        "columns to use as categories, whatever they hold",
        Validators.distinct(0));
  }

  default String[] getCategoricalCols() {
    return getOrDefault(categoricalCols());
  }

  /** Weight column name; unset or empty means that every row has weight 1. */
  default Param<String> weightCol() {
    return TextParams.of(
        this, "weightCol", "weight column name; unset or empty means that every row has weight 1");
  }

  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  /** Column, such as a user id, whose equal values mark rows that are not independent. */
  default Param<String> groupCol() {
    return TextParams.of(
        this,
        "groupCol",
        "column, such as a user id, whose equal values mark rows that are not independent");
  }

  default String getGroupCol() {
    return getOrDefault(groupCol());
  }
}
