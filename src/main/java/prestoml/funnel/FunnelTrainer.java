package prestoml.funnel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.BlockBuilder;
import prestoml.blocks.Census;
import prestoml.blocks.CensusChecks;
import prestoml.columns.ColumnPlan;
import prestoml.columns.CurvedPlan;
import prestoml.columns.FeatureChoice;
import prestoml.columns.OutcomeColumns;
import prestoml.columns.Outcomes;
import prestoml.columns.Profile;
import prestoml.columns.Role;
import prestoml.columns.Survey;
import prestoml.columns.Table;
import prestoml.distributed.CachedBlocks;
import prestoml.distributed.Clustered;
import prestoml.distributed.RawRows;
import prestoml.distributed.Schemas;
import prestoml.report.Calibration;
import prestoml.report.Reading;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Cells;
import prestoml.scoring.Encoder;
import prestoml.scoring.Layout;
import prestoml.scoring.LayoutEncoder;
import prestoml.tuning.EventWeights;
import prestoml.tuning.Inspection;
import prestoml.tuning.Learner;
import prestoml.tuning.Learning;
import prestoml.tuning.Progress;

/**
 * One whole fit of a table: profile it, survey it, encode it into blocks, learn, and learn again if
 * some columns interact.
 */
public final class FunnelTrainer {
  private final SparkSession session;
  private final OutcomeColumns outcome;
  private final Optional<String> group;
  private final Dataset<Row> rows;
  private final Survey survey;
  private final CurvedPlan plan;
  private final Reading reading;

  /**
   * Reads the table and makes the plan; the names in {@code given} and {@code choice} are the
   * table's own.
   */
  public FunnelTrainer(Table table, OutcomeColumns given, FeatureChoice choice) {
    session = table.data().sparkSession();
    group =
        choice.reserved().entrySet().stream()
            .filter(role -> role.getValue() == Role.GROUP)
            .map(Map.Entry::getKey)
            .findFirst();
    Profile profile = Profile.of(table, given, choice);
    outcome = given.checked(profile);
    List<String> stages = outcome.cells().stages();
    ColumnPlan columns =
        new ColumnPlan(
            profile,
            StageMetadata.applied(choice, table, outcome),
            outcome.kind() == OutcomeColumns.Kind.COUNTS
                ? ColumnPlan.Scope.COUNTS
                : ColumnPlan.Scope.ROWS);
    rows = outcome.numeric(profile);
    survey =
        new Survey(
            table.part(rows),
            outcome,
            columns.numbers(),
            columns.categories().stream().map(ColumnPlan.Category::column).toList(),
            CurvedPlan.levelLimit(session, columns, stages.size()));
    plan = CurvedPlan.of(columns, survey);
    reading =
        new Reading(
            profile.rows(),
            table.describe(),
            stages,
            survey.stopped(),
            plan.uses(),
            Stream.concat(StageMetadata.doubt(table, given).stream(), plan.warnings().stream())
                .toList());
  }

  /** What the table holds. */
  public Reading reading() {
    return reading;
  }

  public FunnelData fit(Progress progress) {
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
    Encoder encoder = new LayoutEncoder(layout);
    Outcomes outcomes = Outcomes.of(outcome);
    Clustered.Reader reader = row -> outcomes.observe(row, encoder);
    try (CachedBlocks blocks =
        new CachedBlocks(
            JavaSparkContext.fromSparkContext(session.sparkContext()),
            CachedBlocks.DEFAULT_DEPTH)) {
      progress.report(String.format(Locale.ROOT, "encoding %,d features", layout.size()));
      blocks.load(
          Outcomes.select(rows, outcome, Stream.of(RawRows.cells(encoder))).flatMap(reader::read),
          BlockBuilder.AUTO_SIZE,
          false);
      CensusChecks.checkStages(
          blocks.census(),
          outcome.kind() == OutcomeColumns.Kind.LABEL
              ? "Column " + Cells.quote(outcome.columns().get(0))
              : "The outcome " + Schemas.list(outcome.columns()),
          reading.stages());
      Optional<Learning.Clusters> clusters =
          group.map(
              name ->
                  new Clustered(
                      Outcomes.select(
                          rows,
                          outcome,
                          Stream.of(RawRows.cells(encoder), Clustered.key(Schemas.column(name)))),
                      reader,
                      reading.rows()));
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
