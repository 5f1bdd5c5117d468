package prestoml;

import com.google.gson.JsonObject;
import java.util.List;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.Stages;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;
import prestoml.util.Json;

/**
 * Not part of the supported API: how the Python package calls a method that takes a DataFrame.
 * Spark Connect lets a client call none of ours but {@code transform}.
 */
public final class Question extends Transformer {
  private static final long serialVersionUID = 1L;
  private static final String CALIBRATION = "calibration";
  private static final String DESCRIBE = "describe";
  private static final StructType TEXT = new StructType().add("text", DataTypes.StringType);
  private static final StructType COUNT = new StructType().add("count", DataTypes.LongType);

  private final String uid;

  public Question() {
    this(Stages.randomUid("question"));
  }

  public Question(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The method to call. */
  public Param<String> method() {
    return TextParams.of(
        this,
        "method",
        "the method to call",
        Validators.oneOf(CALIBRATION, DESCRIBE, "countUnnestedRows"));
  }

  /** The Params of the stage that has the method, as JSON. */
  public Param<String> settings() {
    return TextParams.of(this, "settings", "the Params of the stage that has the method, as JSON");
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    if (getOrDefault(method()).equals(CALIBRATION)) {
      return configured(new FunnelEvaluator()).calibration(dataset);
    }
    if (getOrDefault(method()).equals(DESCRIBE)) {
      return dataset
          .sparkSession()
          .createDataFrame(
              List.of(RowFactory.create(configured(new JourneyAssembler()).describe(dataset))),
              TEXT);
    }
    long count = configured(new FunnelLabeler()).countUnnestedRows(dataset);
    return dataset.sparkSession().createDataFrame(List.of(RowFactory.create(count)), COUNT);
  }

  private <T extends Params> T configured(T stage) {
    StageReader.decode(stage, Json.read(getOrDefault(settings()), JsonObject.class), stage::set);
    return stage;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return switch (getOrDefault(method())) {
      case CALIBRATION -> FunnelEvaluator.BINS;
      case DESCRIBE -> TEXT;
      default -> COUNT;
    };
  }

  @Override
  public Question copy(ParamMap extra) {
    return copyValues(new Question(uid), extra);
  }
}
