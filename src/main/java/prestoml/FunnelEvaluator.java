package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import prestoml.metrics.Scores;
import prestoml.model.Ranking;
import prestoml.parse.Cells;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.ml.Stages;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;

/**
 * Scores stage probabilities against labels, exactly and with weights.
 *
 * <p>{@code logLoss} and {@code brier} cover all stages. The other metrics score the event "reached
 * {@code stage}". Tied predictions count as one group, so row order never matters.
 */
@DefaultSerializer(KryoAsJava.class)
public final class FunnelEvaluator extends org.apache.spark.ml.evaluation.Evaluator
    implements MLWritable {
  private static final long serialVersionUID = 1L;

  static final StructType BINS = StructType.fromDDL("bin int, predicted double, observed double");

  private final String uid;

  public FunnelEvaluator() {
    this(Stages.randomUid("funnelEvaluator"));
  }

  public FunnelEvaluator(String uid) {
    this.uid = uid;
    setDefault(metricName(), "logLoss");
    setDefault(labelCol(), "label");
    setDefault(probabilityCol(), "probability");
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public double evaluate(Dataset<?> dataset) {
    return scores(dataset).metric(getMetricName(), chosenStage());
  }

  /**
   * The rows in ten bins of equal weight, from least to most likely to reach {@code stage}: columns
   * {@code bin}, {@code predicted} and {@code observed}.
   */
  public Dataset<Row> calibration(Dataset<?> dataset) {
    Ranking ranking = scores(dataset).ranking(chosenStage());

    IntFunction<Row> row =
        bin -> RowFactory.create(bin, ranking.predicted(bin), ranking.observed(bin));
    return dataset
        .sparkSession()
        .createDataFrame(IntStream.range(0, Ranking.BINS).mapToObj(row).toList(), BINS);
  }

  private int chosenStage() {
    return isDefined(stage()) ? getStage() : Scores.LAST_STAGE;
  }

  private Scores scores(Dataset<?> dataset) {
    Optional<String> weight = Stages.column(this, weightCol());
    Schemas.vector(dataset.schema(), getProbabilityCol());
    if (Schemas.find(dataset.schema(), getLabelCol()).isEmpty()) {
      throw new BadInputException(
          "There is no column %s. FunnelLabeler makes the label from the outcome columns, or set labelCol.",
          Cells.quote(getLabelCol()));
    }
    Schemas.numeric(dataset.schema(), getLabelCol());
    weight.ifPresent(name -> Schemas.numeric(dataset.schema(), name));
    return new Scores(
        Marks.closed(dataset, getLabelCol()), getProbabilityCol(), getLabelCol(), weight);
  }

  /** Fails for {@code predictedOverObserved}, which is best at 1 and so cannot rank models. */
  @Override
  public boolean isLargerBetter() {
    if (getMetricName().equals("predictedOverObserved")) {
      throw new IllegalArgumentException(
          "predictedOverObserved is best at 1, so it cannot rank models. Use stageLogLoss.");
    }
    return getMetricName().startsWith("areaUnder");
  }

  /**
   * One of logLoss, brier, stageLogLoss, relativeLogLoss, predictedOverObserved, areaUnderROC,
   * areaUnderPR or binnedError.
   */
  public Param<String> metricName() {
    return TextParams.of(
        this,
        "metricName",
        "logLoss, brier, stageLogLoss, relativeLogLoss, predictedOverObserved, areaUnderROC, areaUnderPR or binnedError",
        Validators.oneOf(Scores.NAMES.toArray(String[]::new)));
  }

  public String getMetricName() {
    return getOrDefault(metricName());
  }

  /** The stage whose reach is scored, from 1 to K-1; unset means the last. */
  public IntParam stage() {
    return new IntParam(
        this,
        "stage",
        "the stage whose reach is scored, from 1 to K-1; unset means the last",
        Validators.between(1, ModelLimits.MAX_STAGES - 1));
  }

  public int getStage() {
    return (int) getOrDefault(stage());
  }

  /** Label column name. */
  public Param<String> labelCol() {
    return TextParams.of(this, "labelCol", "label column name");
  }

  public String getLabelCol() {
    return getOrDefault(labelCol());
  }

  /** Weight column name; unset or empty means that every row has weight 1. */
  public Param<String> weightCol() {
    return TextParams.of(
        this, "weightCol", "weight column name; unset or empty means that every row has weight 1");
  }

  public String getWeightCol() {
    return getOrDefault(weightCol());
  }

  /** Column with the probability of stopping at each stage. */
  public Param<String> probabilityCol() {
    return TextParams.of(
        this, "probabilityCol", "column with the probability of stopping at each stage");
  }

  public String getProbabilityCol() {
    return getOrDefault(probabilityCol());
  }

  public FunnelEvaluator setMetricName(String value) {
    return (FunnelEvaluator) set(metricName(), value);
  }

  public FunnelEvaluator setStage(int value) {
    return (FunnelEvaluator) set(stage(), value);
  }

  public FunnelEvaluator setLabelCol(String value) {
    return (FunnelEvaluator) set(labelCol(), value);
  }

  public FunnelEvaluator setWeightCol(String value) {
    return (FunnelEvaluator) set(weightCol(), value);
  }

  public FunnelEvaluator setProbabilityCol(String value) {
    return (FunnelEvaluator) set(probabilityCol(), value);
  }

  @Override
  public FunnelEvaluator copy(ParamMap extra) {
    return copyValues(new FunnelEvaluator(uid), extra);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.empty());
  }

  public static MLReader<FunnelEvaluator> read() {
    return new StageReader<>(FunnelEvaluator.class, saved -> new FunnelEvaluator(saved.uid()));
  }

  public static FunnelEvaluator load(String path) {
    return read().load(path);
  }
}
