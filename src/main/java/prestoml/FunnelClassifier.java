package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import prestoml.columns.Table;
import prestoml.distributed.KryoAsJava;
import prestoml.distributed.Names;
import prestoml.distributed.Schemas;
import prestoml.funnel.FunnelData;
import prestoml.funnel.FunnelTrainer;
import prestoml.report.Reading;
import prestoml.scoring.TimeReading;
import prestoml.storage.StageReader;
import prestoml.storage.StageWriter;
import prestoml.storage.Stages;

/**
 * Fits a funnel model to a DataFrame as it is. Amounts get curves, each level of a category gets an
 * effect, and the strength of the penalty is learned for each column and boundary, so there is
 * nothing to tune.
 *
 * <p>Set one of {@code stageCol}, {@code flagCols} and {@code countCols}. Every other column of
 * text, numbers, flags or vectors is a feature unless {@code featureCols} or {@code dropCols} says
 * otherwise.
 */
@DefaultSerializer(KryoAsJava.class)
public final class FunnelClassifier extends Estimator<FunnelModel>
    implements FunnelParams, MLWritable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(FunnelClassifier.class);

  private final String uid;

  public FunnelClassifier() {
    this(Stages.randomUid("funnel"));
  }

  public FunnelClassifier(String uid) {
    this.uid = uid;
    Defaults.set(this);
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public FunnelModel fit(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    Dataset<Row> flat =
        Names.lifted(dataset, OutcomeSettings.choice(this, dataset.schema()).named());
    return fitTable(
        Table.of("the DataFrame", flat, TimeReading.Order.of(getDateOrder())), reading -> {});
  }

  /**
   * Not part of the supported API: {@link #fit} for a table that can name a bad cell's line. {@code
   * listener} hears what it holds before the fit begins.
   */
  public FunnelModel fitTable(Table table, Consumer<Reading> listener) {
    Schemas.requireBatch(table.data());
    StructType schema = table.data().schema();
    JavaSparkContext spark =
        JavaSparkContext.fromSparkContext(table.data().sparkSession().sparkContext());
    try (JobProgress progress = new JobProgress(spark, LOG)) {
      FunnelData data =
          FunnelTrainer.train(
              table,
              OutcomeSettings.outcome(this, schema),
              OutcomeSettings.choice(this, schema),
              listener,
              progress);
      data.training().warnings().forEach(LOG::warn);
      return copyValues(new FunnelModel(uid, data), ParamMap.empty()).setParent(this);
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    OutcomeSettings.choice(this, schema);
    return OutputColumns.append(schema, this, Optional.empty());
  }

  public FunnelClassifier setStageCol(String value) {
    set(stageCol(), value);
    return this;
  }

  public FunnelClassifier setStageOrder(String... value) {
    set(stageOrder(), value.clone());
    return this;
  }

  public FunnelClassifier setFlagCols(String... value) {
    set(flagCols(), value.clone());
    return this;
  }

  public FunnelClassifier setCountCols(String... value) {
    set(countCols(), value.clone());
    return this;
  }

  public FunnelClassifier setStrict(boolean value) {
    set(strict(), value);
    return this;
  }

  public FunnelClassifier setFeatureCols(String... value) {
    set(featureCols(), value.clone());
    return this;
  }

  public FunnelClassifier setDropCols(String... value) {
    set(dropCols(), value.clone());
    return this;
  }

  public FunnelClassifier setCategoricalCols(String... value) {
    set(categoricalCols(), value.clone());
    return this;
  }

  public FunnelClassifier setNumericCols(String... value) {
    set(numericCols(), value.clone());
    return this;
  }

  public FunnelClassifier setDateCols(String... value) {
    set(dateCols(), value.clone());
    return this;
  }

  public FunnelClassifier setLiteralCols(String... value) {
    set(literalCols(), value.clone());
    return this;
  }

  public FunnelClassifier setIgnoreCaseCols(String... value) {
    set(ignoreCaseCols(), value.clone());
    return this;
  }

  public FunnelClassifier setDateOrder(String value) {
    set(dateOrder(), value);
    return this;
  }

  public FunnelClassifier setTotals(String value) {
    set(totals(), value);
    return this;
  }

  public FunnelClassifier setEmptyOutcome(String value) {
    set(emptyOutcome(), value);
    return this;
  }

  public FunnelClassifier setWeightCol(String value) {
    set(weightCol(), value);
    return this;
  }

  public FunnelClassifier setGroupCol(String value) {
    set(groupCol(), value);
    return this;
  }

  public FunnelClassifier setProbabilityCol(String value) {
    set(probabilityCol(), value);
    return this;
  }

  public FunnelClassifier setReachProbabilityCol(String value) {
    set(reachProbabilityCol(), value);
    return this;
  }

  public FunnelClassifier setRawPredictionCol(String value) {
    set(rawPredictionCol(), value);
    return this;
  }

  public FunnelClassifier setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  @Override
  public FunnelClassifier copy(ParamMap extra) {
    return copyValues(new FunnelClassifier(uid), extra);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.empty());
  }

  public static MLReader<FunnelClassifier> read() {
    return new StageReader<>(FunnelClassifier.class, saved -> new FunnelClassifier(saved.uid()));
  }

  public static FunnelClassifier load(String path) {
    return read().load(path);
  }
}
