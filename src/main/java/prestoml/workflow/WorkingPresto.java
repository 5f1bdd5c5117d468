package prestoml.workflow;

import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.transform.WorkingColumns;

/** The paper's model on the {@link WorkingColumns} of an {@link EncodedTable}. */
public final class WorkingPresto {
  private WorkingPresto() {}

  /** A classifier that reads the columns which the command line makes. */
  public static PrestoClassifier classifier() {
    return new PrestoClassifier()
        .setFeaturesCol(WorkingColumns.FEATURES)
        .setLabelCol(WorkingColumns.LABEL)
        .setWeightCol(WorkingColumns.WEIGHT);
  }

  /** A copy whose outputs cannot clash with the table's columns. */
  public static PrestoClassifier withoutOutputs(PrestoClassifier classifier) {
    return classifier
        .copy(ParamMap.empty())
        .setProbabilityCol("")
        .setReachProbabilityCol("")
        .setRawPredictionCol("")
        .setPredictionCol("");
  }

  /** Fits on labelled rows, even if they have a column named like one of the model's outputs. */
  public static PrestoModel fit(PrestoClassifier classifier, Dataset<Row> labelled) {
    PrestoModel model = withoutOutputs(classifier).fit(labelled);
    return model
        .setProbabilityCol(classifier.getProbabilityCol())
        .setReachProbabilityCol(classifier.getReachProbabilityCol())
        .setRawPredictionCol(classifier.getRawPredictionCol())
        .setPredictionCol(classifier.getPredictionCol());
  }

  /** Adds just the probabilities to rows that have their features. */
  public static Dataset<Row> score(PrestoModel model, Dataset<Row> encoded, String column) {
    PrestoModel own = model.copy(ParamMap.empty()).setProbabilityCol(column);
    return own.setReachProbabilityCol("")
        .setRawPredictionCol("")
        .setPredictionCol("")
        .transform(encoded);
  }
}
