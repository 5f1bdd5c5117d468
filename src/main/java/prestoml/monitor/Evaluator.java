package prestoml.monitor;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.data.ColumnBatches;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.metrics.RatioSums;
import prestoml.metrics.Scores;
import prestoml.metrics.StageTotals;
import prestoml.metrics.Trials;
import prestoml.model.Calibration;
import prestoml.model.Ranking;
import prestoml.model.Reach;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.report.DateSpan;
import prestoml.report.Evaluation;
import prestoml.spark.sql.Failures;
import prestoml.transform.BatchPredictor;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** Sets a model's scores, and its rivals', against the outcomes of new rows. */
record Evaluator(Monitor monitor, NewRows rows, Monitor.Request request, Consumer<String> warn) {
  /** With fewer, a standard error says little: the events that did not come are missing from it. */
  private static final int LEAST_EVENTS = 10;

  private record Measured(
      Map<Trials.Cell, StageTotals> totals, Map<Trials.Cell, Ranking> rankings) {}

  /** The same few passes, however many segments there are. */
  Evaluation evaluate(boolean overTime) {
    return Failures.unwrapped(() -> measure(overTime));
  }

  private Evaluation measure(boolean overTime) {
    ProfiledTable table = rows.labelled().orElseThrow();
    List<NumberSource> rivals = request.against().stream().map(this::rival).toList();
    warnOfUnnested(table);
    Map<String, Double> days = Segments.days(rows.weighted());
    DateSpan dates = DateSpan.of(days.keySet());
    Segments segments = request.by().map(by -> segments(by, days)).orElse(null);
    Segments periods =
        !overTime || dates == null
            ? null
            : Segments.ofPeriods(
                rows.weighted(),
                segments == null || segments.period() == null
                    ? Period.forChart(dates)
                    : segments.period(),
                days);
    ColumnBatches batches = rows.batches();
    Optional<String> group = rows.weighted().group();
    TrialReader reader =
        new TrialReader(
            BatchPredictor.of(rows.model(), batches),
            table.outcomes(),
            segments,
            periods,
            group.map(batches.columns()::indexOf).orElse(-1),
            rivals,
            batches.positions(rivals.stream().map(NumberSource::column).toList()));
    Trials trials = reader.trials(batches, table.table().data().sparkSession());
    Map<Trials.Cell, StageTotals> totals = trials.totals(group.isPresent());
    BadInputException.require(
        !totals.isEmpty() || table.openRows() == 0,
        "No journey's window has closed at any stage, so there is nothing to evaluate yet.");
    Scores.requireRows(totals.size());
    Measured measured = new Measured(totals, trials.rankings());
    warnOfCertainty(totals);
    StageTotals last =
        totals.getOrDefault(new Trials.Cell(Trials.WHOLE, lastBoundary(), 0), StageTotals.NONE);
    return new Evaluation(
        table.profile().rows() - table.openRows(),
        table.openRows(),
        last.weight(),
        last.logLoss() / last.weight(),
        last.brier() / last.weight(),
        dates,
        group.orElse(null),
        lines(measured, Trials.WHOLE, Evaluation.ALL),
        breakdown(measured, segments, reader.firstSegment()),
        breakdown(measured, periods, reader.firstPeriod()));
  }

  private int lastBoundary() {
    return monitor.scoring().stages().size() - 2;
  }

  /** Refuses any cell that is no probability, since leaving its row out would favour the rival. */
  private NumberSource rival(String name) {
    Profile profile = rows.profile();
    String column = rows.own(name);
    boolean decimalComma = profile.decimalComma(column);
    profile.requirePresent(column, Cells::isMissingNumber, "a rival's chance", "");
    profile.requireNumbers(column, decimalComma, "It is a rival's, so it must hold chances.");
    ColumnProfile.Numbers numbers = profile.of(column).numbers(decimalComma);
    if (numbers.min < 0 || numbers.max > 1) {
      throw new BadInputException(
          "%s has a number outside 0 to 1 in column %s, but a rival's scores must be chances of reaching %s, not percentages or log-odds.",
          profile
              .table()
              .locate(column, cell -> Math.abs(Cells.number(cell, decimalComma) - 0.5) > 0.5),
          Cells.quote(column),
          Cells.quote(monitor.scoring().stages().get(lastBoundary() + 1)));
    }
    return NumberSource.of(column, decimalComma);
  }

  private void warnOfUnnested(ProfiledTable table) {
    if (table.outcome().kind() != OutcomeColumns.Kind.LABEL) {
      Outcomes outcomes = table.outcomes();
      OutcomeColumns.unnested(
              table
                  .batches()
                  .rdd()
                  .map(batch -> outcomes.read(batch).unnested())
                  .fold(0L, Long::sum),
              table.table())
          .ifPresent(warn);
    }
  }

  private void warnOfCertainty(Map<Trials.Cell, StageTotals> totals) {
    for (int i = 0; i < request.against().size(); i++) {
      long wrong =
          totals
              .getOrDefault(new Trials.Cell(Trials.WHOLE, lastBoundary(), i + 1), StageTotals.NONE)
              .ruledOut();
      if (wrong > 0) {
        warn.accept(
            Text.format(
                "Column %s gives a chance of exactly 0 to what happened in %,d {row|rows}, which swamps its log loss. If its scores were rounded, give them in full.",
                Cells.quote(request.against().get(i)), wrong));
      }
    }
  }

  /** A category is read as the model reads it, and any other column as it is written. */
  private Segments segments(String by, Map<String, Double> days) {
    Optional<Period> period = Period.of(by, rows.profile().table(), monitor.time());
    if (period.isEmpty()) {
      String column = rows.own(by);
      return Segments.ofLevels(
          rows.weighted(),
          rows.model().features().inputs().stream()
              .flatMap(
                  input ->
                      Stream.ofNullable(
                          input instanceof LevelSource own
                                  && own.column().equals(column)
                                  && own.part() == null
                              ? own
                              : null))
              .findFirst()
              .orElse(new LevelSource(column, true, false, null, null)));
    }
    if (DateSpan.of(days.keySet()) == null) {
      throw new BadInputException(
          "Column %s has no dates, so the rows cannot be split by %s.",
          Cells.quote(rows.weighted().date().orElseThrow().column()), period.get().word());
    }
    return Segments.ofPeriods(rows.weighted(), period.get(), days);
  }

  /** Null if {@code split} is. */
  private Evaluation.Breakdown breakdown(Measured measured, Segments split, int first) {
    return split == null
        ? null
        : new Evaluation.Breakdown(
            split.by(),
            split.period() != null,
            split.pooled(),
            IntStream.range(0, split.names().size())
                .boxed()
                .flatMap(i -> lines(measured, first + i, split.names().get(i)).stream())
                .toList());
  }

  private List<Evaluation.Line> lines(Measured measured, int slice, String segment) {
    return Stream.concat(
            IntStream.rangeClosed(0, lastBoundary()).mapToObj(k -> new Trials.Cell(slice, k, 0)),
            IntStream.rangeClosed(1, request.against().size())
                .mapToObj(i -> new Trials.Cell(slice, lastBoundary(), i)))
        .map(
            cell ->
                line(
                    cell,
                    segment,
                    measured.totals.getOrDefault(cell, StageTotals.NONE),
                    measured.rankings.getOrDefault(cell, new Ranking(0, 0, 0, 0))))
        .toList();
  }

  private Evaluation.Line line(
      Trials.Cell cell, String segment, StageTotals totals, Ranking ranking) {
    boolean isRival = cell.scores() > 0;
    double[] interval = totals.interval();
    double loss = totals.loss() / totals.weight();
    return new Evaluation.Line(
        segment,
        monitor.scoring().stages().get(cell.boundary() + 1),
        isRival ? request.against().get(cell.scores() - 1) : Evaluation.MODEL,
        totals.rows(),
        totals.weight(),
        totals.events(),
        totals.predicted(),
        totals.observed(),
        loss,
        loss / Reach.entropy(totals.observed()),
        totals.predicted() / totals.observed(),
        interval[0],
        interval[1],
        ranking.areaUnderRoc(),
        ranking.areaUnderPr(),
        ranking.binnedError(),
        ranking.lift(),
        cell.slice() == Trials.WHOLE ? Calibration.of(ranking) : null,
        isRival ? totals.difference().ratio() : Double.NaN,
        isRival ? totals.difference().standardError() : Double.NaN,
        isRival ? verdict(totals) : null);
  }

  /** It takes two standard errors, or as many more as Student's t asks of few clusters. */
  private static Evaluation.Verdict verdict(StageTotals totals) {
    RatioSums gap = totals.difference();
    if (gap.clusters() < 2
        || !(totals.events() * totals.events() / totals.eventSquares() >= LEAST_EVENTS - 1e-9)) {
      return Evaluation.Verdict.UNKNOWN;
    }
    double errors = Math.max(2, StageTotals.criticalValue(gap.clusters()));
    // The model's own scores, read back from a file, differ from it by rounding alone.
    double rounding = 1e-9 * totals.loss() / totals.weight();
    return Math.abs(gap.ratio()) <= errors * gap.standardError() + rounding
        ? Evaluation.Verdict.CLOSE
        : gap.ratio() < 0 ? Evaluation.Verdict.BETTER : Evaluation.Verdict.WORSE;
  }
}
