package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.export.SqlDialect;
import prestoml.export.SqlExport;
import prestoml.format.PortableModel;
import prestoml.format.SavedFunnel;
import prestoml.model.FunnelData;
import prestoml.monitor.Monitor;
import prestoml.monitor.MonitorTables;
import prestoml.parse.TimeFormat;
import prestoml.report.FunnelReport;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.RawRows;
import prestoml.spark.sql.Schemas;
import prestoml.transform.Explanations;
import prestoml.transform.OutputColumns;
import prestoml.transform.RowScorer;
import prestoml.util.BadInputException;

/**
 * A fitted funnel model. It scores rows that have the feature columns it was fitted on, with or
 * without their outcome, one row for each row. Where a row's boundaries cross, its reach
 * probabilities are sorted into falling order.
 */
@DefaultSerializer(KryoAsJava.class)
public final class FunnelModel extends Model<FunnelModel> implements FunnelParams, MLWritable {
  private static final long serialVersionUID = 1L;

  private static final Logger LOG = LoggerFactory.getLogger(FunnelModel.class);

  private final String uid;
  private final FunnelData data;

  /** An empty shell, which Spark Connect needs in order to find the class. Use {@link #load}. */
  public FunnelModel() {
    this(Stages.randomUid("funnel"), null);
  }

  FunnelModel(String uid, FunnelData data) {
    this.uid = uid;
    this.data = data;
    Defaults.set(this);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The number of stages, K. */
  public int numClasses() {
    return data().stages().size();
  }

  /** The stages' names, from first to last. */
  public String[] stageNames() {
    return data().stages().toArray(String[]::new);
  }

  /** The columns that {@link #transform} needs. */
  public String[] inputColumns() {
    return Stream.concat(
            fitted().features().columns().stream(), Stages.column(this, currentStageCol()).stream())
        .distinct()
        .toArray(String[]::new);
  }

  /** How the model was fitted. It is saved with the model. */
  public FunnelSummary summary() {
    return new FunnelSummary(data());
  }

  /**
   * The model as the JSON with which {@link prestoml.scoring.Scorer} scores raw records without
   * Spark.
   */
  public String toJson() {
    return PortableModel.of(fitted()).toJson();
  }

  /**
   * The model as one SQL query, which returns the table's columns, then {@code p_<stage>} and
   * {@code reach_<stage>}.
   *
   * @param dialect duckdb, postgres or spark
   * @param table the name of a table or a view, such as {@code shop.visits}
   * @throws IllegalArgumentException if SQL cannot express one of the model's terms
   */
  public String toSql(String dialect, String table) {
    BadInputException.require(
        Stages.column(this, currentStageCol()).isEmpty(),
        "The query gives the chances from the first stage on. Clear currentStageCol first.");
    return SqlExport.of(fitted().scoringModel(false), SqlDialect.named(dialect), table);
  }

  /** The model's report, as one page that needs no network. */
  public String toHtml(String title) {
    return new FunnelReport(data()).html(title);
  }

  /**
   * The same page, which also tells of new rows: of their drift, and if they have an outcome, of
   * all that {@link #evaluate} finds.
   */
  public String toHtml(String title, Dataset<?> rows, String by, String... against) {
    Monitor monitor = monitor();
    Monitor.Request request = request(by, against);
    Table table = table(rows);
    return monitor.html(
        title,
        monitor.hasOutcome(table) || !request.isPlain()
            ? monitor.review(table, request, LOG::warn)
            : new Monitor.Findings(null, monitor.drift(table, LOG::warn)));
  }

  /**
   * {@link #evaluate(Dataset, String, String...)} of all the rows as one segment, without rivals.
   */
  public Dataset<Row> evaluate(Dataset<?> rows) {
    return evaluate(rows, null);
  }

  /**
   * The model's metrics on rows that have their outcome, with a row for each segment, stage and set
   * of scores. Open journeys count only at their closed stages. Errors are clustered by any {@code
   * groupCol}.
   *
   * @param by a column, or day, week or month of the rows' times; null or empty for one segment
   * @param against columns that hold rivals' probabilities of the last stage
   */
  public Dataset<Row> evaluate(Dataset<?> rows, String by, String... against) {
    return MonitorTables.of(
        monitor().evaluate(table(rows), request(by, against), LOG::warn), rows.sparkSession());
  }

  /**
   * How each of the model's columns differs from training in these rows, which need no outcome.
   * Those that have drifted come first.
   */
  public Dataset<Row> drift(Dataset<?> rows) {
    return MonitorTables.of(monitor().drift(table(rows), LOG::warn), rows.sparkSession());
  }

  private static Monitor.Request request(String by, String[] against) {
    return new Monitor.Request(
        Optional.ofNullable(by).filter(name -> !name.isEmpty()),
        against == null ? List.of() : List.of(against));
  }

  private Table table(Dataset<?> rows) {
    return Table.of("the DataFrame", rows.toDF(), TimeFormat.Order.of(getDateOrder()));
  }

  /** Not part of the supported API: the model as it is judged on new rows. */
  public Monitor monitor() {
    FunnelData fitted = fitted();
    return new Monitor(
        fitted.scoringModel(false),
        fitted.features().domains(),
        outcome(),
        Optional.of(fitted),
        Stages.column(this, groupCol()),
        Stages.column(this, timeCol()).or(() -> Optional.ofNullable(fitted.seen().time())));
  }

  /** Each column's share of the variance in the log-odds of reaching each stage. */
  public Dataset<Row> importance() {
    return new Explanations(data(), SparkSession.active()).importance();
  }

  /**
   * Each amount's curve and each level's effect at each stage, with bands at {@code intervalLevel},
   * or else 0.9.
   */
  public Dataset<Row> effects() {
    return new Explanations(data(), SparkSession.active()).effects(bandLevel());
  }

  /** For each column and stage, whether its effect differs from that at the stage before. */
  public Dataset<Row> changes() {
    return new Explanations(data(), SparkSession.active()).changes();
  }

  double bandLevel() {
    return isDefined(intervalLevel()) ? getIntervalLevel() : 0.9;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    Optional<Dataset<Row>> answer = FunnelDescription.answer(this, dataset);
    if (answer.isPresent()) {
      return answer.get();
    }
    transformSchema(dataset.schema());
    OptionalDouble level =
        isDefined(intervalLevel()) ? OptionalDouble.of(getIntervalLevel()) : OptionalDouble.empty();
    OutputColumns outputs = Specs.outputs(this);
    RowScorer scorer = RowScorer.of(fitted(), level, !outputs.explanation().isEmpty());
    return outputs.addTo(
        dataset, Stages.column(this, currentStageCol()).map(scorer::given).orElse(scorer));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    RawRows.checkTypes(schema, fitted().features());
    Stages.column(this, currentStageCol()).ifPresent(name -> Schemas.plain(schema, name));
    if (isDefined(intervalLevel())) {
      data().requireLaplace("give intervals");
    }
    return Specs.outputs(this).appendTo(schema, Optional.of(data().stages()));
  }

  /**
   * Not part of the supported API: what the model has learnt, with the offset that {@code
   * offsetCol} names.
   */
  public FunnelData fitted() {
    return data().with(data().features().withOffset(Stages.column(this, offsetCol())));
  }

  /** Not part of the supported API: the columns that the model was fitted against. */
  public OutcomeColumns outcome() {
    return Specs.outcome(this, Stages.column(this, weightCol()), name -> name)
        .inOrder(data().stages());
  }

  FunnelData data() {
    if (data == null) {
      throw new IllegalStateException("This FunnelModel is empty; get one from fit or load.");
    }
    return data;
  }

  /** An empty name scores every row at an offset of 0. */
  public FunnelModel setOffsetCol(String value) {
    return (FunnelModel) set(offsetCol(), value);
  }

  /** For {@link #evaluate} and {@link #drift}; an empty name takes the rows for independent. */
  public FunnelModel setGroupCol(String value) {
    return (FunnelModel) set(groupCol(), value);
  }

  /** For {@link #evaluate} by day, week or month. The scores keep to the time of training. */
  public FunnelModel setTimeCol(String value) {
    return (FunnelModel) set(timeCol(), value);
  }

  public FunnelModel setProbabilityCol(String value) {
    return (FunnelModel) set(probabilityCol(), value);
  }

  public FunnelModel setReachProbabilityCol(String value) {
    return (FunnelModel) set(reachProbabilityCol(), value);
  }

  public FunnelModel setRawPredictionCol(String value) {
    return (FunnelModel) set(rawPredictionCol(), value);
  }

  public FunnelModel setPredictionCol(String value) {
    return (FunnelModel) set(predictionCol(), value);
  }

  public FunnelModel setIntervalLevel(double value) {
    return (FunnelModel) set(intervalLevel(), value);
  }

  public FunnelModel setReachLowCol(String value) {
    return (FunnelModel) set(reachLowCol(), value);
  }

  public FunnelModel setReachHighCol(String value) {
    return (FunnelModel) set(reachHighCol(), value);
  }

  public FunnelModel setCurrentStageCol(String value) {
    return (FunnelModel) set(currentStageCol(), value);
  }

  public FunnelModel setFlatOutput(boolean value) {
    return (FunnelModel) set(flatOutput(), value);
  }

  public FunnelModel setExplanationCol(String value) {
    return (FunnelModel) set(explanationCol(), value);
  }

  @Override
  public FunnelModel copy(ParamMap extra) {
    return copyValues(new FunnelModel(uid, data), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.of(SavedFunnel.of(data())));
  }

  public static MLReader<FunnelModel> read() {
    return new StageReader<>(
        FunnelModel.class,
        saved -> new FunnelModel(saved.uid(), saved.data(SavedFunnel.class, SavedFunnel::toLive)));
  }

  public static FunnelModel load(String path) {
    return read().load(path);
  }

  @Override
  public String toString() {
    return "FunnelModel: uid="
        + uid
        + (data == null
            ? ""
            : ", numClasses=" + numClasses() + ", numColumns=" + inputColumns().length);
  }
}
