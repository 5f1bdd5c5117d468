package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.Optional;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import prestoml.data.label.Labelling;
import prestoml.data.label.OutcomeColumns;
import prestoml.fit.Search;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.ml.Stages;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;

/**
 * Makes the label and weight columns from a funnel as it is logged: a stage's name, a flag for each
 * stage, or a count for each stage. Set one of {@code stageCol}, {@code flagCols} and {@code
 * countCols}.
 *
 * <p>A deeper stage implies the earlier ones. A row of counts becomes one weighted row for each
 * stage at which events stopped. A table without the outcome columns passes through unchanged, so a
 * saved pipeline can score new rows.
 */
@DefaultSerializer(KryoAsJava.class)
public final class FunnelLabeler extends Transformer implements OutcomeParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public FunnelLabeler() {
    this(Stages.randomUid("funnelLabeler"));
  }

  public FunnelLabeler(String uid) {
    this.uid = uid;
    setDefault(strict(), false);
    setDefault(emptyOutcome(), "auto");
    setDefault(stageZeroFraction(), 1.0);
    setDefault(seed(), Search.DEFAULT.seed());
    setDefault(labelCol(), "label");
    setDefault(weightCol(), "weight");
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return labelling().apply(dataset);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return labelling().schema(schema);
  }

  /** Counts the rows that reach a stage without the ones before it. Runs a job. */
  public long countUnnestedRows(Dataset<?> dataset) {
    return labelling().countUnnested(dataset);
  }

  private Labelling labelling() {
    return new Labelling(
        outcome(), getStageZeroFraction(), getSeed(), getLabelCol(), getWeightCol());
  }

  /** Not part of the supported API: the columns that the labeller reads. */
  public OutcomeColumns outcome() {
    return Specs.outcome(this, Stages.column(this, inputWeightCol()), name -> name);
  }

  /** Input column that multiplies each row's weight. */
  public Param<String> inputWeightCol() {
    return TextParams.of(this, "inputWeightCol", "input column that multiplies each row's weight");
  }

  public String getInputWeightCol() {
    return getOrDefault(inputWeightCol());
  }

  /** Share of the stage-0 rows to keep, in (0, 1]; their weights make up for the rest. */
  public DoubleParam stageZeroFraction() {
    return new DoubleParam(
        this,
        "stageZeroFraction",
        "share of the stage-0 rows to keep, in (0, 1]; their weights make up for the rest",
        Validators.aboveZeroUpToOne());
  }

  public double getStageZeroFraction() {
    return (double) getOrDefault(stageZeroFraction());
  }

  /** Random seed for sampling stage 0. */
  public LongParam seed() {
    return new LongParam(this, "seed", "random seed for sampling stage 0");
  }

  public long getSeed() {
    return (long) getOrDefault(seed());
  }

  /** Output column with the stage, from 0 to K-1. */
  public Param<String> labelCol() {
    return TextParams.of(this, "labelCol", "output column with the stage, from 0 to K-1");
  }

  public String getLabelCol() {
    return getOrDefault(labelCol());
  }

  /** Output column with the row's weight. */
  public Param<String> weightCol() {
    return TextParams.of(this, "weightCol", "output column with the row's weight");
  }

  public String getWeightCol() {
    return getOrDefault(weightCol());
  }

  public FunnelLabeler setStageCol(String value) {
    return (FunnelLabeler) set(stageCol(), value);
  }

  public FunnelLabeler setStageOrder(String... value) {
    return (FunnelLabeler) set(stageOrder(), value.clone());
  }

  public FunnelLabeler setFlagCols(String... value) {
    return (FunnelLabeler) set(flagCols(), value.clone());
  }

  public FunnelLabeler setCountCols(String... value) {
    return (FunnelLabeler) set(countCols(), value.clone());
  }

  public FunnelLabeler setInputWeightCol(String value) {
    return (FunnelLabeler) set(inputWeightCol(), value);
  }

  public FunnelLabeler setStrict(boolean value) {
    return (FunnelLabeler) set(strict(), value);
  }

  public FunnelLabeler setEmptyOutcome(String value) {
    return (FunnelLabeler) set(emptyOutcome(), value);
  }

  public FunnelLabeler setStageZeroFraction(double value) {
    return (FunnelLabeler) set(stageZeroFraction(), value);
  }

  public FunnelLabeler setSeed(long value) {
    return (FunnelLabeler) set(seed(), value);
  }

  public FunnelLabeler setLabelCol(String value) {
    return (FunnelLabeler) set(labelCol(), value);
  }

  public FunnelLabeler setWeightCol(String value) {
    return (FunnelLabeler) set(weightCol(), value);
  }

  @Override
  public FunnelLabeler copy(ParamMap extra) {
    return copyValues(new FunnelLabeler(uid), extra);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.empty());
  }

  public static MLReader<FunnelLabeler> read() {
    return new StageReader<>(FunnelLabeler.class, saved -> new FunnelLabeler(saved.uid()));
  }

  public static FunnelLabeler load(String path) {
    return read().load(path);
  }
}
