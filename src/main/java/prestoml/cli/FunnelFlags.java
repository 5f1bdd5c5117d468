package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.FunnelClassifier;
import prestoml.JourneyAssembler;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.profile.Profile;
import prestoml.data.profile.TimeColumn;
import prestoml.events.JourneyPlan;
import prestoml.events.Journeys;
import prestoml.parse.Cells;
import prestoml.spark.sql.Schemas;
import prestoml.train.FunnelSpec;
import prestoml.workflow.SavedModels;

/** Which columns are the outcome, and which the features. */
final class FunnelFlags {
  @Option(
      names = {"--label", "--label-col"},
      paramLabel = "COL",
      order = 1,
      description = "Outcome: the column with each row's stage.")
  String label;

  @Mixin JourneyFlags journeys;
  @Mixin GuessFlags guesses;

  @Option(
      names = "--stages",
      paramLabel = "COL,...",
      order = 3,
      description = "Outcome: a column of flags or times for each stage after the first.")
  List<String> stages = new ArrayList<>();

  @Option(
      names = "--counts",
      paramLabel = "COL,...",
      order = 4,
      description = "Outcome: a column for each stage with how many events reached it.")
  List<String> counts = new ArrayList<>();

  @Option(
      names = "--strict",
      order = 5,
      description = "Refuse rows that reach a stage without the ones before it.")
  boolean strict;

  @Option(
      names = "--features",
      paramLabel = "COL,...",
      order = 6,
      description = "The feature columns. Default: all others.")
  List<String> features = new ArrayList<>();

  @Option(
      names = "--drop",
      paramLabel = "COL,...",
      order = 7,
      description = "Columns to leave out.")
  List<String> drop = new ArrayList<>();

  @Option(
      names = "--categorical",
      paramLabel = "COL,...",
      order = 8,
      description = "Columns to use as categories, whatever they hold.")
  List<String> categorical = new ArrayList<>();

  @Option(
      names = {"--weight", "--weight-col"},
      paramLabel = "COL",
      order = 9,
      description = "The column with each row's weight.")
  String weight;

  @Option(
      names = {"--offset", "--offset-col"},
      paramLabel = "COL",
      order = 9,
      description =
          "A column that is added to every stage's linear predictor, such as the logarithm of an exposure.")
  String offset;

  @Option(
      names = "--numeric",
      paramLabel = "COL,...",
      order = 32,
      description = "Columns to use as amounts, though they look like dates or codes.")
  List<String> numeric = new ArrayList<>();

  @Option(
      names = "--dates",
      paramLabel = "COL,...",
      order = 33,
      description = "Columns of times, whatever they look like.")
  List<String> dates = new ArrayList<>();

  @Option(
      names = "--literal",
      paramLabel = "COL,...",
      order = 34,
      description = "Categories in which only an empty cell is missing, so that NA is a level.")
  List<String> literal = new ArrayList<>();

  @Option(
      names = "--ignore-case",
      paramLabel = "COL,...",
      order = 35,
      description = "Categories whose levels are the same in any case.")
  List<String> ignoreCase = new ArrayList<>();

  /** Known once the table is read. */
  Optional<Journeys> assembled = Optional.empty();

  /**
   * Takes a model's outcome, unless the flags give one, and any of its weight and windows that they
   * leave out.
   */
  void inherit(OutcomeColumns outcome, Optional<JourneyAssembler> saved) {
    weight = weight != null ? weight : outcome.weight().orElse(null);
    Optional<JourneyPlan> plan = saved.map(JourneyAssembler::plan);
    if (label == null && stages.isEmpty() && counts.isEmpty() && journeys.events == null) {
      if (plan.isPresent()) {
        journeys.events = plan.get().event().orElse(null);
        stages = Lists.quoted(plan.get().stageTimes());
      } else if (outcome.kind() == OutcomeColumns.Kind.LABEL) {
        label = outcome.columns().get(0);
      } else if (outcome.kind() == OutcomeColumns.Kind.FLAGS) {
        stages = Lists.quoted(outcome.columns());
      } else {
        counts = Lists.quoted(outcome.columns());
      }
    }
    if (journeys.order.isEmpty() && (label != null || journeys.events != null)) {
      journeys.order = Lists.quoted(outcome.order());
    }
    plan.filter(own -> own.event().isPresent() ? journeys.events != null : !stages.isEmpty())
        .ifPresent(journeys::inherit);
    Optional<JourneyPlan> today = assembler().map(JourneyAssembler::plan);
    require(
        plan.isEmpty()
            || today.isEmpty()
            || !today.get().stages().stages().equals(plan.get().stages().stages())
            || today.get().hasWindowsOf(plan.get()),
        "A refresh keeps the model's windows, which say what its stages mean. Leave out --window, or train anew.");
  }

  /** How the rows become journeys, if they are not that already. */
  Optional<JourneyAssembler> assembler() {
    return journeys.assembler(Lists.split(stages));
  }

  /**
   * The classifier whose Params these flags set. Its outcome is that of the journeys, if the rows
   * are to become journeys.
   */
  FunnelClassifier classifier() {
    FunnelClassifier classifier =
        withOutcome()
            .setFeatureCols(Lists.distinct(features))
            .setDropCols(Lists.distinct(drop))
            .setCategoricalCols(Lists.distinct(categorical));
    if (Stream.of(numeric, dates, literal, ignoreCase).anyMatch(names -> !names.isEmpty())) {
      classifier
          .setNumericCols(Lists.distinct(numeric))
          .setDateCols(Lists.distinct(dates))
          .setLiteralCols(Lists.distinct(literal))
          .setIgnoreCaseCols(Lists.distinct(ignoreCase));
    }
    Lists.column("--weight", weight).ifPresent(classifier::setWeightCol);
    Lists.column("--offset", offset).ifPresent(classifier::setOffsetCol);
    guesses.applyTo(classifier);
    return strict ? classifier.setStrict(true) : classifier;
  }

  private FunnelClassifier withOutcome() {
    List<String> order = journeys.order();
    require(
        Stream.of(label != null, !stages.isEmpty(), !counts.isEmpty(), journeys.events != null)
                .filter(given -> given)
                .count()
            == 1,
        "Give exactly one of --label, --stages, --counts and --events.");
    require(
        order.isEmpty() || label != null || journeys.events != null,
        "--order goes with --label or --events.");
    List<String> columns = Lists.split(stages.isEmpty() ? counts : stages);
    require(
        order.size() != 1 && (counts.isEmpty() || columns.size() != 1),
        "A funnel needs at least two stages in " + (order.isEmpty() ? "--counts." : "--order."));
    for (List<String> names : List.of(columns, order)) {
      require(
          Set.copyOf(names).size() == names.size(),
          "A stage is named twice: " + Schemas.list(names) + ".");
    }
    FunnelClassifier classifier = new FunnelClassifier();
    Optional<JourneyPlan> plan = assembler().map(JourneyAssembler::plan);
    if (plan.isPresent()) {
      require(
          weight == null || !plan.get().outcomeColumns().contains(Cells.text(weight)),
          "The weight cannot be an outcome column too.");
      require(
          !strict,
          "--strict does not go with --events or --window: a deeper stage implies the earlier ones.");
      String[] names = plan.get().stages().stages().toArray(String[]::new);
      return classifier.setStageCol(plan.get().output()).setStageOrder(names);
    }
    if (label != null) {
      classifier.setStageCol(Lists.column("--label", label).orElseThrow());
      return order.isEmpty() ? classifier : classifier.setStageOrder(order.toArray(String[]::new));
    }
    String[] names = columns.toArray(String[]::new);
    return stages.isEmpty() ? classifier.setCountCols(names) : classifier.setFlagCols(names);
  }

  /**
   * What --time says of rows that are journeys already. An empty name means that they have none.
   */
  Optional<String> time() {
    return Optional.ofNullable(journeys.time)
        .filter(name -> assembler().isEmpty())
        .map(Cells::text);
  }

  /** For the commands in which --time has no other use. */
  void refuseIdleTime() {
    require(
        journeys.time == null || assembler().isPresent(), "--time goes with --events or --window.");
  }

  /** Stages that hold times become journeys even without a window, so that they can be cut off. */
  void heedStageTimes(Table table) {
    if (journeys.time != null && !stages.isEmpty() && assembler().isEmpty()) {
      List<String> columns = Lists.split(stages);
      Profile profile = Profile.ofNewRows(table, columns, Map.of());
      journeys.timedStages =
          columns.stream().anyMatch(column -> new TimeColumn(profile, column).holdsTimes());
    }
  }

  /** The columns that the input must have. */
  List<String> wanted(FunnelSpec spec) {
    List<String> named = spec.features().named();
    return assembler().map(own -> own.plan().withSources(named)).orElse(named);
  }

  /** The table with one row for each journey. */
  Table journeys(Session session, Table table) {
    assembled = assembler().map(own -> JourneyFlags.assemble(session, own.plan(), table));

    return assembled.map(Journeys::table).orElse(table);
  }

  /**
   * Keeps in a model's folder how its journeys were assembled. Where one log ended says nothing of
   * the next.
   */
  void saveJourneys(Path model) throws IOException {
    Optional<JourneyAssembler> assembler = assembler();
    if (assembler.isPresent()) {
      assembled
          .flatMap(Journeys::times)
          .ifPresent(times -> assembler.get().setDateOrder(times.order().setting()));
      assembler.get().clear(assembler.get().logEnd());
      SavedModels.save(assembler.get(), model);
    }
  }
}
