package prestoml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.StringArrayParam;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;

/** The Params that {@link FunnelClassifier} and {@link FunnelModel} share. */
public interface FunnelParams extends OutcomeParams, OffsetParams, OutputParams {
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

  /** Column with each row's time; unset means that it is found, and empty that there is none. */
  default Param<String> timeCol() {
    return TextParams.of(
        this,
        "timeCol",
        "column with each row's time; unset means that it is found, and empty that there is none");
  }

  default String getTimeCol() {
    return getOrDefault(timeCol());
  }

  /** Columns to use as amounts, though they look like dates or codes. */
  default StringArrayParam numericCols() {
    return new StringArrayParam(
        this,
        "numericCols",
        "columns to use as amounts, though they look like dates or codes",
        Validators.distinct(0));
  }

  default String[] getNumericCols() {
    return getOrDefault(numericCols());
  }

  /** Columns of times, whose weekday and hour are used, whatever they look like. */
  default StringArrayParam dateCols() {
    return new StringArrayParam(
        this,
        "dateCols",
        "columns of times, whose weekday and hour are used, whatever they look like",
        Validators.distinct(0));
  }

  default String[] getDateCols() {
    return getOrDefault(dateCols());
  }

  /** Categories in which only an empty cell is missing, so that NA is a level. */
  default StringArrayParam literalCols() {
    return new StringArrayParam(
        this,
        "literalCols",
        "categories in which only an empty cell is missing, so that NA is a level",
        Validators.distinct(0));
  }

  default String[] getLiteralCols() {
    return getOrDefault(literalCols());
  }

  /** Categories whose levels are the same in any case. */
  default StringArrayParam ignoreCaseCols() {
    return new StringArrayParam(
        this,
        "ignoreCaseCols",
        "categories whose levels are the same in any case",
        Validators.distinct(0));
  }

  default String[] getIgnoreCaseCols() {
    return getOrDefault(ignoreCaseCols());
  }

  /** Columns to use as lists of tags, whatever they look like. */
  default StringArrayParam tagCols() {
    return new StringArrayParam(
        this,
        "tagCols",
        "columns to use as lists of tags, whatever they look like",
        Validators.distinct(0));
  }

  default String[] getTagCols() {
    return getOrDefault(tagCols());
  }

  /** Columns to use as free text, whatever they look like. */
  default StringArrayParam textCols() {
    return new StringArrayParam(
        this,
        "textCols",
        "columns to use as free text, whatever they look like",
        Validators.distinct(0));
  }

  default String[] getTextCols() {
    return getOrDefault(textCols());
  }

  /** Amounts whose rise never lowers any reach probability. */
  default StringArrayParam increasingCols() {
    return new StringArrayParam(
        this,
        "increasingCols",
        "amounts whose rise never lowers any reach probability",
        Validators.distinct(0));
  }

  default String[] getIncreasingCols() {
    return getOrDefault(increasingCols());
  }

  /** Amounts whose rise never raises any reach probability. */
  default StringArrayParam decreasingCols() {
    return new StringArrayParam(
        this,
        "decreasingCols",
        "amounts whose rise never raises any reach probability",
        Validators.distinct(0));
  }

  default String[] getDecreasingCols() {
    return getOrDefault(decreasingCols());
  }

  /** What comes first in a date such as 01/02/2025: auto, dmy, mdy or ymd. */
  default Param<String> dateOrder() {
    return TextParams.of(
        this,
        "dateOrder",
        "what comes first in a date such as 01/02/2025: auto, dmy, mdy or ymd",
        Validators.oneOf("auto", "dmy", "mdy", "ymd"));
  }

  default String getDateOrder() {
    return getOrDefault(dateOrder());
  }

  /**
   * Rows that look like totals: auto leaves out the sure ones, skip the doubtful too, keep none.
   */
  default Param<String> totals() {
    return TextParams.of(
        this,
        "totals",
        "rows that look like totals: auto leaves out the sure ones, skip the doubtful too, keep none",
        Validators.oneOf("auto", "skip", "keep"));
  }

  default String getTotals() {
    return getOrDefault(totals());
  }

  /** The share of rows whose true chances the intervals should hold; unset means no intervals. */
  default DoubleParam intervalLevel() {
    return new DoubleParam(
        this,
        "intervalLevel",
        "the share of rows whose true chances the intervals should hold; unset means no intervals",
        Validators.strictlyBetween(0, 1));
  }

  default double getIntervalLevel() {
    return (Double) getOrDefault(intervalLevel());
  }

  /** With intervalLevel, output column with each reach probability's lower end. */
  default Param<String> reachLowCol() {
    return TextParams.of(
        this,
        "reachLowCol",
        "with intervalLevel, output column with each reach probability's lower end");
  }

  default String getReachLowCol() {
    return getOrDefault(reachLowCol());
  }

  /** With intervalLevel, output column with each reach probability's upper end. */
  default Param<String> reachHighCol() {
    return TextParams.of(
        this,
        "reachHighCol",
        "with intervalLevel, output column with each reach probability's upper end");
  }

  default String getReachHighCol() {
    return getOrDefault(reachHighCol());
  }

  /** Output column that splits each row's log-odds among the columns; unset leaves it out. */
  default Param<String> explanationCol() {
    return TextParams.of(
        this,
        "explanationCol",
        "output column that splits each row's log-odds among the columns; unset leaves it out");
  }

  default String getExplanationCol() {
    return getOrDefault(explanationCol());
  }

  /** Column with the stage that each row has reached so far, from which its chances then start. */
  default Param<String> currentStageCol() {
    return TextParams.of(
        this,
        "currentStageCol",
        "column with the stage that each row has reached so far, from which its chances then start");
  }

  default String getCurrentStageCol() {
    return getOrDefault(currentStageCol());
  }

  /** Whether to add a plain column for each probability too, as {@code prestoml predict} does. */
  default BooleanParam flatOutput() {
    return new BooleanParam(
        this, "flatOutput", "whether to add the plain columns p_<stage> and reach_<stage> too");
  }

  default boolean getFlatOutput() {
    return (Boolean) getOrDefault(flatOutput());
  }
}
