package prestoml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;

/**
 * The Params that say how far down the funnel each row got. Set one of {@code stageCol}, {@code
 * flagCols} and {@code countCols}.
 */
public interface OutcomeParams extends Params {
  /** Input column that names each row's stage. */
  default Param<String> stageCol() {
    return TextParams.of(this, "stageCol", "input column that names each row's stage");
  }

  default String getStageCol() {
    return getOrDefault(stageCol());
  }

  /** The values of stageCol, from the first stage to the last. */
  default StringArrayParam stageOrder() {
    return new StringArrayParam(
        this,
        "stageOrder",
        "the values of stageCol, from the first stage to the last",
        Validators.distinct(2));
  }

  default String[] getStageOrder() {
    return getOrDefault(stageOrder());
  }

  /** Input columns with a flag for each stage after the first. */
  default StringArrayParam flagCols() {
    return new StringArrayParam(
        this,
        "flagCols",
        "input columns with a flag for each stage after the first",
        Validators.distinct(1));
  }

  default String[] getFlagCols() {
    return getOrDefault(flagCols());
  }

  /** Input columns with how many events reached each stage. */
  default StringArrayParam countCols() {
    return new StringArrayParam(
        this,
        "countCols",
        "input columns with how many events reached each stage",
        Validators.distinct(2));
  }

  default String[] getCountCols() {
    return getOrDefault(countCols());
  }

  /** Whether to refuse a row that reaches a stage without the ones before it. */
  default BooleanParam strict() {
    return new BooleanParam(
        this, "strict", "whether to refuse a row that reaches a stage without the ones before it");
  }

  default boolean getStrict() {
    return (boolean) getOrDefault(strict());
  }

  /** What an empty flag or count is: auto, zero or error. */
  default Param<String> emptyOutcome() {
    return TextParams.of(
        this,
        "emptyOutcome",
        "what an empty flag or count is: auto, zero or error",
        Validators.oneOf("auto", "zero", "error"));
  }

  default String getEmptyOutcome() {
    return getOrDefault(emptyOutcome());
  }
}
