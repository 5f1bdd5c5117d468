package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;
import prestoml.JourneyAssembler;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.events.JourneyPlan;
import prestoml.events.Journeys;
import prestoml.parse.Cells;
import prestoml.parse.TimeFormat;
import prestoml.spark.sql.Schemas;
import prestoml.workflow.TableModel;

/** How events, or a time for each stage, become one row for each journey. */
final class JourneyFlags {
  /** How a note begins that is a warning. */
  private static final String BEWARE = "Beware: ";

  @Option(
      names = "--order",
      paramLabel = "STAGE,...",
      order = 2,
      description =
          "The stages of --label or --events from first to last. Numbers order themselves, and 'a|b' gives a stage two names.")
  List<String> order = new ArrayList<>();

  @Option(
      names = "--events",
      paramLabel = "COL",
      order = 11,
      description =
          "Outcome: the column with the kind of each event, in a log with one row for each.")
  String events;

  @Option(
      names = "--id",
      paramLabel = "COL,...",
      order = 12,
      description = "With --events: the columns that tell journeys apart.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = "--time",
      paramLabel = "COL",
      order = 13,
      description =
          "The column with each row's or event's time. 'train' follows the rate by it, and finds it unless given ''; 'compare' holds out the latest rows; 'evaluate' splits by it.")
  String time;

  @Option(
      names = "--window",
      paramLabel = "STAGE=LENGTH,...",
      order = 14,
      description =
          "How long after a journey's start each stage counts, as in cart=1h,order=7d, or 7d for all.")
  List<String> windows = new ArrayList<>();

  @Option(
      names = "--log-end",
      paramLabel = "TIME",
      order = 15,
      description = "The time up to which the log is complete. Default: its latest time.")
  String logEnd;

  /** Whether --time may name the time of rows that are no events. */
  boolean takesPlainTime;

  /** Whether --stages is known to name times. */
  boolean timedStages;

  private TimeFormat.Order dateOrder = TimeFormat.Order.UNKNOWN;

  void inherit(JourneyPlan plan) {
    ids = ids.isEmpty() ? Lists.quoted(plan.ids()) : ids;
    windows = windows.isEmpty() ? Lists.quoted(plan.windows()) : windows;
    time = time != null ? time : plan.time().orElse(null);
    timedStages = plan.event().isEmpty();
    dateOrder = plan.dateOrder();
  }

  List<String> order() {
    return Lists.split(order);
  }

  /**
   * The stage that the flags describe, if they describe one. {@code stages} are the columns of
   * --stages.
   */
  Optional<JourneyAssembler> assembler(List<String> stages) {
    require(
        events == null || (!ids.isEmpty() && order().size() >= 2),
        "--events needs --id, and --order with at least two stages.");
    require(events != null || ids.isEmpty(), "--id goes with --events.");
    require(
        time != null || (windows.isEmpty() && logEnd == null),
        "--window and --log-end need --time.");
    require(
        events != null || !stages.isEmpty() || (windows.isEmpty() && logEnd == null),
        "--window and --log-end go with --events or --stages.");
    if (events == null && windows.isEmpty() && logEnd == null && !timedStages) {
      return Optional.empty();
    }
    JourneyAssembler assembler = new JourneyAssembler().setDateOrder(dateOrder.setting());
    if (events == null) {
      assembler.setStageTimeCols(distinct(stages)).setOutputCol("stage reached");
    }
    return Optional.of(overruling(assembler));
  }

  /**
   * A model's own stage with whatever the flags say instead, or else the one that they describe
   * with the model's stages.
   */
  Optional<JourneyAssembler> assembler(Optional<JourneyAssembler> saved, TableModel model) {
    if (saved.isPresent()) {
      return saved.map(this::overruling);
    }
    if (events != null && order.isEmpty()) {
      order = Lists.quoted(model.stages());
    }
    require(events != null || order.isEmpty(), "--order goes with --events.");
    require(
        takesPlainTime || events != null || time == null || !windows.isEmpty(),
        "--time goes with --events or --window.");
    return assembler(
        model.outcome().kind() == OutcomeColumns.Kind.FLAGS
            ? model.outcome().columns()
            : List.of());
  }

  private JourneyAssembler overruling(JourneyAssembler assembler) {
    if (events != null) {
      assembler
          .setEventCol(Cells.text(events))
          .setOutputCol(Cells.text(events))
          .clear(assembler.stageTimeCols());
    }
    if (!order.isEmpty()) {
      assembler.setStageOrder(distinct(order()));
    }
    if (!ids.isEmpty()) {
      assembler.setIdCols(distinct(Lists.split(ids)));
    }
    if (!windows.isEmpty()) {
      assembler.setWindows(distinct(Lists.split(windows)));
    }
    Optional.ofNullable(time).map(Cells::text).ifPresent(assembler::setTimeCol);
    Optional.ofNullable(logEnd).ifPresent(assembler::setLogEnd);
    assembler.plan();
    return assembler;
  }

  private static String[] distinct(List<String> names) {
    require(
        Set.copyOf(names).size() == names.size(),
        "A name is given twice: " + Schemas.list(names) + ".");
    return names.toArray(String[]::new);
  }

  /** Assembles the journeys, and says what was read and left out. */
  static Journeys assemble(Session session, JourneyPlan plan, Table table) {
    session.progress("assembling journeys");
    Journeys journeys = plan.assemble(table);
    session.print(
        journeys.notes().stream()
            .filter(note -> !note.startsWith(BEWARE))
            .map(Cells::printable)
            .collect(Collectors.joining("\n")));
    journeys.notes().stream()
        .filter(note -> note.startsWith(BEWARE))
        .forEach(note -> session.warn(note.substring(BEWARE.length())));
    return journeys;
  }
}
