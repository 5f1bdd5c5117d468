package prestoml;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.util.Optional;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import prestoml.data.Table;
import prestoml.events.JourneyPlan;
import prestoml.events.Journeys;
import prestoml.parse.TimeFormat;
import prestoml.spark.ml.KryoAsJava;
import prestoml.spark.ml.StageReader;
import prestoml.spark.ml.StageWriter;
import prestoml.spark.ml.Stages;
import prestoml.spark.ml.TextParams;
import prestoml.spark.ml.Validators;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.Schemas;

/**
 * Turns a log with one row for each event into one row for each journey: the columns of its first
 * event, and the stage that it reached. Set {@code eventCol}, {@code stageOrder} and {@code
 * idCols}; or, for a table with a time for each stage, {@code stageTimeCols} and {@code timeCol}.
 *
 * <p>With {@code windows}, a stage counts only so long after the journey's start. A journey with a
 * window still open at the log's end gets a stage such as {@code cart (open from order)}. {@link
 * FunnelClassifier} counts it at the closed stages alone, and {@link FunnelLabeler} gives it no
 * label.
 *
 * <p>{@code transform} runs jobs, and logs what it read and left out. A table without the event or
 * stage columns passes through unchanged, so a saved pipeline can score new rows.
 */
@DefaultSerializer(KryoAsJava.class)
public final class JourneyAssembler extends Transformer implements MLWritable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(JourneyAssembler.class);

  private final String uid;

  public JourneyAssembler() {
    this(Stages.randomUid("journeyAssembler"));
  }

  public JourneyAssembler(String uid) {
    this.uid = uid;
    setDefault(outputCol(), "stage");
    setDefault(dateOrder(), "auto");
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    if (!plan().appliesTo(dataset.schema())) {
      LOG.warn(
          "The table lacks {}, so each row is taken for a journey.",
          Schemas.list(plan().outcomeColumns()));
      return dataset.toDF();
    }
    Journeys journeys = assemble(dataset);
    journeys.notes().forEach(LOG::warn);
    return journeys.table().data();
  }

  /** Says how many events and journeys a log has, and how many of each are left out and why. */
  public String describe(Dataset<?> dataset) {
    return String.join("\n", assemble(dataset).notes());
  }

  private Journeys assemble(Dataset<?> dataset) {
    return plan()
        .assemble(
            Table.of(
                "the DataFrame",
                Names.lifted(dataset, plan().columns()),
                TimeFormat.Order.of(getDateOrder())));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return plan().appliesTo(schema) ? plan().output(schema) : schema;
  }

  /** Not part of the supported API: the Params, checked. */
  public JourneyPlan plan() {
    return new JourneyPlan(
        Stages.column(this, eventCol()),
        Stages.names(this, stageOrder()),
        Stages.names(this, idCols()),
        Stages.names(this, stageTimeCols()),
        Stages.column(this, timeCol()),
        Stages.names(this, windows()),
        Stages.column(this, logEnd()),
        TimeFormat.Order.of(getDateOrder()),
        getOutputCol());
  }

  /** Input column that names the kind of each event. */
  public Param<String> eventCol() {
    return TextParams.of(this, "eventCol", "input column that names the kind of each event");
  }

  public String getEventCol() {
    return getOrDefault(eventCol());
  }

  /** Input column with each event's time, or with stageTimeCols each row's start. */
  public Param<String> timeCol() {
    return TextParams.of(
        this,
        "timeCol",
        "input column with each event's time, or with stageTimeCols each row's start");
  }

  public String getTimeCol() {
    return getOrDefault(timeCol());
  }

  /** The time up to which the log is complete; unset means its latest time. */
  public Param<String> logEnd() {
    return TextParams.of(
        this, "logEnd", "the time up to which the log is complete; unset means its latest time");
  }

  public String getLogEnd() {
    return getOrDefault(logEnd());
  }

  /** Output column with each journey's stage. */
  public Param<String> outputCol() {
    return TextParams.of(this, "outputCol", "output column with each journey's stage");
  }

  public String getOutputCol() {
    return getOrDefault(outputCol());
  }

  /** The values of eventCol, from the first stage to the last. */
  public StringArrayParam stageOrder() {
    return new StringArrayParam(
        this,
        "stageOrder",
        "the values of eventCol, from the first stage to the last",
        Validators.distinct(0));
  }

  public String[] getStageOrder() {
    return getOrDefault(stageOrder());
  }

  /** Input columns whose values together tell journeys apart. */
  public StringArrayParam idCols() {
    return new StringArrayParam(
        this,
        "idCols",
        "input columns whose values together tell journeys apart",
        Validators.distinct(0));
  }

  public String[] getIdCols() {
    return getOrDefault(idCols());
  }

  /** In place of eventCol, input columns with the time of each stage after the first. */
  public StringArrayParam stageTimeCols() {
    return new StringArrayParam(
        this,
        "stageTimeCols",
        "in place of eventCol, input columns with the time of each stage after the first",
        Validators.distinct(0));
  }

  public String[] getStageTimeCols() {
    return getOrDefault(stageTimeCols());
  }

  /**
   * How long after a journey's start each stage counts, as in cart=1h; a bare length is for all.
   */
  public StringArrayParam windows() {
    return new StringArrayParam(
        this,
        "windows",
        "how long after a journey's start each stage counts, as in cart=1h; a bare length is for all",
        Validators.distinct(0));
  }

  public String[] getWindows() {
    return getOrDefault(windows());
  }

  /** What comes first in a date such as 01/02/2025: auto, dmy, mdy or ymd. */
  public Param<String> dateOrder() {
    return TextParams.of(
        this,
        "dateOrder",
        "what comes first in a date such as 01/02/2025: auto, dmy, mdy or ymd",
        Validators.oneOf("auto", "dmy", "mdy", "ymd"));
  }

  public String getDateOrder() {
    return getOrDefault(dateOrder());
  }

  public JourneyAssembler setEventCol(String value) {
    return (JourneyAssembler) set(eventCol(), value);
  }

  public JourneyAssembler setTimeCol(String value) {
    return (JourneyAssembler) set(timeCol(), value);
  }

  public JourneyAssembler setLogEnd(String value) {
    return (JourneyAssembler) set(logEnd(), value);
  }

  public JourneyAssembler setOutputCol(String value) {
    return (JourneyAssembler) set(outputCol(), value);
  }

  public JourneyAssembler setDateOrder(String value) {
    return (JourneyAssembler) set(dateOrder(), value);
  }

  public JourneyAssembler setStageOrder(String... value) {
    return (JourneyAssembler) set(stageOrder(), value.clone());
  }

  public JourneyAssembler setIdCols(String... value) {
    return (JourneyAssembler) set(idCols(), value.clone());
  }

  public JourneyAssembler setStageTimeCols(String... value) {
    return (JourneyAssembler) set(stageTimeCols(), value.clone());
  }

  public JourneyAssembler setWindows(String... value) {
    return (JourneyAssembler) set(windows(), value.clone());
  }

  @Override
  public JourneyAssembler copy(ParamMap extra) {
    return copyValues(new JourneyAssembler(uid), extra);
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, Optional.empty());
  }

  public static MLReader<JourneyAssembler> read() {
    return new StageReader<>(JourneyAssembler.class, saved -> new JourneyAssembler(saved.uid()));
  }

  public static JourneyAssembler load(String path) {
    return read().load(path);
  }
}
