package prestoml.funnel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.Census;
import prestoml.blocks.CensusChecks;
import prestoml.columns.ColumnPlan;
import prestoml.columns.CurvedPlan;
import prestoml.columns.FeatureChoice;
import prestoml.columns.Intake;
import prestoml.columns.OutcomeColumns;
import prestoml.columns.Outcomes;
import prestoml.columns.Profile;
import prestoml.columns.Role;
import prestoml.columns.Survey;
import prestoml.columns.Table;
import prestoml.distributed.Attempts;
import prestoml.distributed.Bytes;
import prestoml.distributed.CachedBlocks;
import prestoml.distributed.Clustered;
import prestoml.distributed.Iterators;
import prestoml.distributed.Schemas;
import prestoml.report.Calibration;
import prestoml.report.Reading;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Cells;
import prestoml.scoring.Layout;
import prestoml.sheets.Sheets;
import prestoml.tuning.EventWeights;
import prestoml.tuning.Inspection;
import prestoml.tuning.Learner;
import prestoml.tuning.Learning;
import prestoml.tuning.Progress;

/**
 * One whole fit of a table: read it into sheets, profile and survey those, encode them into blocks,
 * learn, and learn again if some columns interact.
 */
public final class FunnelTrainer {
  /** How many times larger than its sheets the blocks of a table of amounts are. */
  private static final int GROWTH = 7;

  private final SparkSession session;
  private final OutcomeColumns outcome;
  private final Sheets sheets;
  private final Outcomes outcomes;
  private final Optional<String> group;
  private final Survey survey;
  private final CurvedPlan plan;
  private final Reading reading;

  /**
   * Fits a table, which is read once. The names in {@code given} and {@code choice} are the table's
   * own. {@code listener} hears what it holds before the fit begins.
   */
  public static FunnelData train(
      Table table,
      OutcomeColumns given,
      FeatureChoice choice,
      Consumer<Reading> listener,
      Progress progress) {
    return Attempts.run(
        progress,
        witness -> {
          try (Intake intake = Intake.read(table, given, choice, true, witness)) {
            FunnelTrainer trainer = new FunnelTrainer(intake, given, progress);
            listener.accept(trainer.reading);
            return trainer.fit(progress);
          }
        });
  }

  /** Makes the plan. */
  private FunnelTrainer(Intake intake, OutcomeColumns given, Progress progress) {
    sheets = intake.sheets();
    outcome = intake.outcome();
    Profile profile = intake.profile();
    Table table = profile.table();
    session = table.data().sparkSession();
    group = intake.choice().with(Role.GROUP).stream().findFirst();
    List<String> stages = outcome.cells().stages();
    ColumnPlan columns =
        new ColumnPlan(
            profile,
            StageMetadata.applied(intake.choice(), table, outcome),
            outcome.kind() == OutcomeColumns.Kind.COUNTS
                ? ColumnPlan.Scope.COUNTS
                : ColumnPlan.Scope.ROWS);
    outcomes = Outcomes.of(outcome, profile, sheets);
    progress.report(
        String.format(Locale.ROOT, "counting the levels and amounts of %,d rows", profile.rows()));
    survey =
        new Survey(
            sheets,
            outcomes,
            columns,
            columns.categories(),
            CurvedPlan.levelLimit(session, columns, stages.size()));
    plan = CurvedPlan.of(columns, survey);
    reading =
        new Reading(
            profile.rows(),
            table.describe(),
            stages,
            survey.stopped(),
            plan.uses(),
            Stream.of(
                    intake.warnings().stream(),
                    StageMetadata.doubt(table, given).stream(),
                    plan.warnings().stream())
                .flatMap(warnings -> warnings)
                .toList());
  }

  private FunnelData fit(Progress progress) {
    List<Layout.Pair> pairs = new ArrayList<>();
    FunnelData alone =
        fit(
            plan.layout(),
            progress,
            (data, inspection) -> pairs.addAll(Pairs.find(data, inspection)));
    if (pairs.isEmpty()) {
      return alone;
    }
    progress.report(
        Cells.printable(
            "fitting again with columns that interact: "
                + Schemas.list(pairs.stream().map(Layout.Pair::name).toList())));
    return fit(plan.layout().withPairs(pairs), progress, (data, inspection) -> {});
  }

  /** {@code further} may look at the rows before their blocks are released. */
  private FunnelData fit(
      Layout layout, Progress progress, BiConsumer<FunnelData, Inspection> further) {
    Broadcast<byte[]> shared =
        sheets.share(new SheetEncoder(SheetFields.of(layout, sheets), outcomes));
    try (CachedBlocks blocks =
        new CachedBlocks(
            JavaSparkContext.fromSparkContext(session.sparkContext()),
            CachedBlocks.DEFAULT_DEPTH)) {
      progress.report(String.format(Locale.ROOT, "encoding %,d features", layout.size()));
      blocks.load(
          sheets
              .rdd()
              .mapPartitions(
                  part ->
                      Iterators.flatMap(
                          part, Bytes.read(shared.value(), SheetEncoder.class)::blocks)),
          sheets.mustPack(GROWTH));
      CensusChecks.checkStages(
          blocks.census(),
          outcome.kind() == OutcomeColumns.Kind.LABEL
              ? "Column " + Cells.quote(outcome.columns().get(0))
              : "The outcome " + Schemas.list(outcome.columns()),
          reading.stages());
      Optional<Learning.Clusters> clusters =
          group.map(name -> clusters(shared, sheets.columns().indexOf(name)));
      Learner.Result result =
          Learner.fit(
              blocks.localIfSmall(session),
              Learning.standard(LayoutGroups.of(layout), eventWeights(blocks.census()), clusters),
              progress);
      FunnelData data = describe(layout, result);
      further.accept(data, result.inspection());
      return data;
    }
  }

  private Clustered clusters(Broadcast<byte[]> shared, int groupColumn) {
    return new Clustered(
        sheets
            .rdd()
            .mapPartitionsWithIndex(
                (index, part) -> {
                  SheetEncoder encoder = Bytes.read(shared.value(), SheetEncoder.class);
                  long[] sheetId = {(long) index << Integer.SIZE};
                  return Iterators.flatMap(
                      part, sheet -> encoder.keyed(sheet, groupColumn, sheetId[0]++));
                },
                false),
        reading.rows());
  }

  /**
   * Counts are known to be events, whatever they have in common. Other weights are judged by their
   * looks.
   */
  private EventWeights eventWeights(Census census) {
    return outcome.kind() == OutcomeColumns.Kind.COUNTS
        ? EventWeights.known(
            IntStream.range(0, census.stages())
                .mapToDouble(s -> survey.squares()[s] / survey.stopped()[s])
                .toArray())
        : EventWeights.judged(census);
  }

  private FunnelData describe(Layout layout, Learner.Result result) {
    int[] starts = layout.starts();
    int[] partOf = new int[layout.size()];
    IntStream.range(1, starts.length)
        .forEach(part -> Arrays.fill(partOf, starts[part - 1], starts[part], part - 1));
    Inspection.Findings findings = result.inspection().look(partOf, starts.length - 1);
    Boundaries model = result.fit().model();
    return new FunnelData(
        reading.stages(),
        layout,
        model,
        result.fit().training(reading.stages()).withWarnings(reading.warnings()),
        reading.uses(),
        Arrays.stream(model.features()).mapToDouble(result.inspection()::mean).toArray(),
        findings.swings(),
        findings.rankings().stream().map(Calibration::of).toList());
  }
}
