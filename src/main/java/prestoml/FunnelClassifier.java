package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import prestoml.data.OptionName;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.model.FunnelData;
import prestoml.model.SeenRows;
import prestoml.parse.TimeFormat;
import prestoml.report.TableSummary;
import prestoml.spark.exec.JobProgress;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.ml.Stages;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.Schemas;
import prestoml.train.FunnelRefresher;
import prestoml.train.FunnelSpec;
import prestoml.train.FunnelTrainer;
import prestoml.transform.OutputColumns;

/**
 * Fits a funnel model to a DataFrame as it is. Amounts get curves, each level of a category gets an
 * effect, and the strength of the penalty is learned for each column and boundary, so there is
 * nothing to tune.
 *
 * <p>Set one of {@code stageCol}, {@code flagCols} and {@code countCols}. Every other column of
 * text, numbers, flags or vectors is a feature unless {@code featureCols} or {@code dropCols} says
 * otherwise.
 *
 * <p>Where the rows have a time, the model follows their rate from day to day and forecasts it; see
 * {@link #timeCol}.
 *
 * <p>With {@link #setInitialModel}, it refreshes that model from new rows alone.
 */
@DefaultSerializer(KryoAsJava.class)
public final class FunnelClassifier extends Estimator<FunnelModel>
    implements FunnelParams, MLWritable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(FunnelClassifier.class);

  private final String uid;

  /** Saves unpacking the initial model while the Param still holds the text that was made of it. */
  private transient Map.Entry<String, FunnelData> unpacked;

  public FunnelClassifier() {
    this(Stages.randomUid("funnel"));
  }

  public FunnelClassifier(String uid) {
    this.uid = uid;
    Defaults.set(this);
    setDefault(forgettingFactor(), 1.0);
    setDefault(newlyClosed(), false);
    setDefault(allowRepeats(), false);
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public FunnelModel fit(Dataset<?> dataset) {
    Optional<FunnelData> earlier = Stages.column(this, initialModel()).map(this::unpack);
    List<String> columns = earlier.map(data -> data.features().featureColumns()).orElse(List.of());
    FunnelClassifier whole = withInherited(columns);
    whole.transformSchema(dataset.schema());
    List<String> named = new ArrayList<>(Specs.of(whole, dataset.schema()).features().named());
    named.addAll(columns);
    TimeFormat.Order order = TimeFormat.Order.of(whole.getDateOrder());
    Table table = Table.of("the DataFrame", Names.lifted(dataset, named), order);
    return whole.fit(table, earlier, Long.MAX_VALUE, summary -> {}).setParent(this);
  }

  private FunnelData unpack(String text) {
    return unpacked != null && unpacked.getKey().equals(text)
        ? unpacked.getValue()
        : InitialModel.data(text);
  }

  /** This, with the Params of any initial model that has these feature columns. */
  private FunnelClassifier withInherited(List<String> columns) {
    return Stages.column(this, initialModel())
        .map(text -> InitialModel.inherit(this, InitialModel.params(text), columns))
        .orElse(this);
  }

  /**
   * Not part of the supported API: the Params as plain values, checked before any table is read. An
   * error names options as the command line does.
   */
  public FunnelSpec spec() {
    return Specs.of(this, name -> name, OptionName::flag);
  }

  /**
   * Not part of the supported API: {@link #fit} for a table that can name a bad cell's line. The
   * other arguments are as in {@link FunnelTrainer}.
   */
  public FunnelModel fitTable(Table table, long mostRowsTried, Consumer<TableSummary> listener) {
    return fit(table, Optional.empty(), mostRowsTried, listener);
  }

  /**
   * Not part of the supported API: {@link #fitTable} with an initial model, which has {@code seen}
   * these rows.
   */
  public FunnelModel refreshTable(
      FunnelModel earlier, SeenRows seen, Table table, Consumer<TableSummary> listener) {
    return InitialModel.inherit(
            this, StageWriter.setParams(earlier), earlier.data().features().featureColumns())
        .fit(table, Optional.of(earlier.data().with(seen)), 0, listener);
  }

  private FunnelModel fit(
      Table table,
      Optional<FunnelData> earlier,
      long mostRowsTried,
      Consumer<TableSummary> listener) {
    Schemas.requireBatch(table.data());
    StructType schema = table.data().schema();
    JavaSparkContext spark =
        JavaSparkContext.fromSparkContext(table.data().sparkSession().sparkContext());
    try (JobProgress progress = new JobProgress(spark, LOG)) {
      FunnelSpec spec = Specs.of(this, schema);
      FunnelData data =
          earlier.isEmpty()
              ? new FunnelTrainer(spec, mostRowsTried, listener, progress).train(table)
              : new FunnelRefresher(earlier.get(), spec, listener, progress).refresh(table);
      data.training().warnings().forEach(LOG::warn);
      FunnelModel model = copyValues(new FunnelModel(uid, data), ParamMap.empty());
      // As the table spells it, which is how a Scorer's records must.
      spec.features().offset().ifPresent(model::setOffsetCol);
      return model.setParent(this);
    }
  }

  @Override
  public StructType transformSchema(StructType schema) {
    FunnelClassifier whole = withInherited(Stages.names(this, featureCols()));
    OutcomeColumns outcome = Specs.of(whole, schema).outcome();
    OutputColumns outputs = Specs.outputs(whole);
    return outputs.appendTo(
        schema,
        whole.getFlatOutput()
            ? Optional.of(outcome.cells().stages()).filter(stages -> stages.size() > 1)
            : Optional.empty());
  }

  /** The model to refresh, packed as text by setInitialModel; unset or empty means none. */
  public Param<String> initialModel() {
    return TextParams.of(
        this,
        "initialModel",
        "the model to refresh, packed as text by setInitialModel; unset or empty means none",
        InitialModel::looksPacked);
  }

  /**
   * Has {@link #fit} refresh this model, from the new rows alone. Params that are not set here are
   * taken from it. The model itself does not change.
   */
  public FunnelClassifier setInitialModel(FunnelModel value) {
    unpacked = Map.entry(InitialModel.pack(value), value.data());
    set(initialModel(), unpacked.getKey());
    return this;
  }

  /** In a refresh, the share of their weight that the earlier rows keep. */
  public DoubleParam forgettingFactor() {
    return new DoubleParam(
        this,
        "forgettingFactor",
        "in a refresh, the share of their weight that the earlier rows keep",
        Validators.aboveZeroUpToOne());
  }

  public double getForgettingFactor() {
    return (Double) getOrDefault(forgettingFactor());
  }

  public FunnelClassifier setForgettingFactor(double value) {
    return (FunnelClassifier) set(forgettingFactor(), value);
  }

  /** In a refresh, whether to learn only what the initial model has not seen. */
  public BooleanParam newlyClosed() {
    return new BooleanParam(
        this,
        "newlyClosed",
        "in a refresh, whether to learn only what the initial model has not seen");
  }

  public boolean getNewlyClosed() {
    return (boolean) getOrDefault(newlyClosed());
  }

  public FunnelClassifier setNewlyClosed(boolean value) {
    return (FunnelClassifier) set(newlyClosed(), value);
  }

  /** In a refresh, whether rows that the initial model has seen may count again. */
  public BooleanParam allowRepeats() {
    return new BooleanParam(
        this,
        "allowRepeats",
        "in a refresh, whether rows that the initial model has seen may count again");
  }

  public boolean getAllowRepeats() {
    return (boolean) getOrDefault(allowRepeats());
  }

  public FunnelClassifier setAllowRepeats(boolean value) {
    return (FunnelClassifier) set(allowRepeats(), value);
  }

  /** Spark's own method would print the whole initial model. */
  @Override
  public String explainParam(Param<?> param) {
    return param.equals(initialModel()) && isSet(param)
        ? param.name() + ": " + param.doc() + " (set)"
        : super.explainParam(param);
  }

  public FunnelClassifier setStageCol(String value) {
    return (FunnelClassifier) set(stageCol(), value);
  }

  public FunnelClassifier setStageOrder(String... value) {
    return (FunnelClassifier) set(stageOrder(), value.clone());
  }

  public FunnelClassifier setFlagCols(String... value) {
    return (FunnelClassifier) set(flagCols(), value.clone());
  }

  public FunnelClassifier setCountCols(String... value) {
    return (FunnelClassifier) set(countCols(), value.clone());
  }

  public FunnelClassifier setStrict(boolean value) {
    return (FunnelClassifier) set(strict(), value);
  }

  public FunnelClassifier setFeatureCols(String... value) {
    return (FunnelClassifier) set(featureCols(), value.clone());
  }

  public FunnelClassifier setDropCols(String... value) {
    return (FunnelClassifier) set(dropCols(), value.clone());
  }

  public FunnelClassifier setCategoricalCols(String... value) {
    return (FunnelClassifier) set(categoricalCols(), value.clone());
  }

  public FunnelClassifier setNumericCols(String... value) {
    return (FunnelClassifier) set(numericCols(), value.clone());
  }

  public FunnelClassifier setDateCols(String... value) {
    return (FunnelClassifier) set(dateCols(), value.clone());
  }

  public FunnelClassifier setLiteralCols(String... value) {
    return (FunnelClassifier) set(literalCols(), value.clone());
  }

  public FunnelClassifier setIgnoreCaseCols(String... value) {
    return (FunnelClassifier) set(ignoreCaseCols(), value.clone());
  }

  public FunnelClassifier setTagCols(String... value) {
    return (FunnelClassifier) set(tagCols(), value.clone());
  }

  public FunnelClassifier setTextCols(String... value) {
    return (FunnelClassifier) set(textCols(), value.clone());
  }

  public FunnelClassifier setIncreasingCols(String... value) {
    return (FunnelClassifier) set(increasingCols(), value.clone());
  }

  public FunnelClassifier setDecreasingCols(String... value) {
    return (FunnelClassifier) set(decreasingCols(), value.clone());
  }

  public FunnelClassifier setDateOrder(String value) {
    return (FunnelClassifier) set(dateOrder(), value);
  }

  public FunnelClassifier setTotals(String value) {
    return (FunnelClassifier) set(totals(), value);
  }

  public FunnelClassifier setEmptyOutcome(String value) {
    return (FunnelClassifier) set(emptyOutcome(), value);
  }

  public FunnelClassifier setWeightCol(String value) {
    return (FunnelClassifier) set(weightCol(), value);
  }

  public FunnelClassifier setOffsetCol(String value) {
    return (FunnelClassifier) set(offsetCol(), value);
  }

  public FunnelClassifier setGroupCol(String value) {
    return (FunnelClassifier) set(groupCol(), value);
  }

  public FunnelClassifier setTimeCol(String value) {
    return (FunnelClassifier) set(timeCol(), value);
  }

  public FunnelClassifier setProbabilityCol(String value) {
    return (FunnelClassifier) set(probabilityCol(), value);
  }

  public FunnelClassifier setReachProbabilityCol(String value) {
    return (FunnelClassifier) set(reachProbabilityCol(), value);
  }

  public FunnelClassifier setRawPredictionCol(String value) {
    return (FunnelClassifier) set(rawPredictionCol(), value);
  }

  public FunnelClassifier setPredictionCol(String value) {
    return (FunnelClassifier) set(predictionCol(), value);
  }

  public FunnelClassifier setIntervalLevel(double value) {
    return (FunnelClassifier) set(intervalLevel(), value);
  }

  public FunnelClassifier setReachLowCol(String value) {
    return (FunnelClassifier) set(reachLowCol(), value);
  }

  public FunnelClassifier setReachHighCol(String value) {
    return (FunnelClassifier) set(reachHighCol(), value);
  }

  public FunnelClassifier setCurrentStageCol(String value) {
    return (FunnelClassifier) set(currentStageCol(), value);
  }

  public FunnelClassifier setFlatOutput(boolean value) {
    return (FunnelClassifier) set(flatOutput(), value);
  }

  public FunnelClassifier setExplanationCol(String value) {
    return (FunnelClassifier) set(explanationCol(), value);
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
