package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import prestoml.data.FeatureChoice;
import prestoml.data.Hints;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.RowTimes;
import prestoml.data.Table;
import prestoml.data.distribution.Baselines;
import prestoml.data.intake.OpenJourneys;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.plan.FeatureStats;
import prestoml.data.plan.LevelLimit;
import prestoml.data.plan.StrayDates;
import prestoml.data.profile.ScoringChecks;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.feature.TimeTerm;
import prestoml.feature.Vocabulary;
import prestoml.fit.Fit;
import prestoml.fit.bayes.EmpiricalBayesEstimator;
import prestoml.fit.bayes.HoldoutScores;
import prestoml.model.FunnelData;
import prestoml.model.HoldoutSummary;
import prestoml.model.SeenRows;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.TokenSource;
import prestoml.report.TableSummary;
import prestoml.spark.sql.Names;
import prestoml.util.Progress;
import prestoml.util.Text;

/**
 * One whole refresh: an earlier model and new rows give a model of them all, at the cost of the new
 * rows.
 *
 * @param listener hears what the table holds before the fit begins
 */
public record FunnelRefresher(
    FunnelData old, FunnelSpec spec, Consumer<TableSummary> listener, Progress progress) {
  public FunnelRefresher {
    old.requireLaplace("be refreshed");
  }

  private RefreshChecks checks() {
    return new RefreshChecks(old, spec);
  }

  public FunnelData refresh(Table given) {
    OutcomeColumns outcome = checks().outcome();
    Table table = withWaiting(checks().spelledAsTrained(given));
    List<String> candidates = spec.features().candidates(table);
    List<String> columns = new ArrayList<>(old.features().featureColumns());
    JoinedColumns.waiting(old).stream().filter(candidates::contains).forEach(columns::add);
    Hints hints =
        Optional.ofNullable(old.seen().time())
            .filter(List.of(table.data().columns())::contains)
            .map(Hints.NONE::withTime)
            .orElse(Hints.NONE);
    FeatureChoice own =
        new FeatureChoice(columns, List.of(), List.of(), spec.features().reserved(), hints);
    return ProfiledTable.use(table, outcome, own, OpenJourneys.KEPT, progress, this::refresh);
  }

  /** With a column for each constant key, which may vary now. */
  private Table withWaiting(Table table) {
    List<String> inner =
        JoinedColumns.waiting(old).stream()
            .filter(name -> old.seen().keys().contains(name))
            .toList();
    return inner.isEmpty() ? table : table.revised(Names.lifted(table.data(), inner));
  }

  private FunnelData refresh(ProfiledTable all) {
    double kept = spec.refresh().forgettingFactor();
    Table table = all.table();
    List<String> warnings = new ArrayList<>(all.warnings());
    FeatureMap before = old.features().withOffset(all.choice().offset());
    // The saved model goes on reading cells as it was trained to, whatever today's table does.
    UnaryOperator<CellSource> readers =
        new ScoringChecks(all.profile(), List.of(), warnings::add).readers(before);
    Optional<RowTimes> times =
        Optional.ofNullable(old.seen().time())
            .flatMap(column -> RowTrace.times(all, column, before.readBy(readers).inputs()));
    ProfiledTable profiled =
        spec.refresh().newlyClosed() ? all.without(checks().learned(times, table)) : all;

    progress.report("counting the levels of %,d new {row|rows}", all.profile().rows());
    int limit = LevelLimit.of(table.data().sparkSession(), before, old.stages().size());
    FeatureStats stats = FeatureStats.measure(profiled, before, readers, limit);
    JoinedLevels levels = JoinedLevels.of(old, stats::weights, kept, limit);
    Optional<JoinedColumns> columns =
        JoinedColumns.of(old, profiled, spec, limit - levels.count(), warnings::add);
    GrownModel grown = new GrownModel(old, levels, columns, stats);
    FeatureMap features = grown.features().withOffset(all.choice().offset());
    FeatureMap asWritten = features.readBy(readers);

    RowTrace trace = RowTrace.of(profiled, asWritten, times, old.seen());
    checks().checkUnseen(trace, table).ifPresent(warnings::add);
    ScoringChecks changes = new ScoringChecks(all.profile(), ranges(), warnings::add);
    changes.warnOutside(readers);
    changes.warnOfLosses(before, old.seen().gaps(), readers);
    String drop = table.spell(OptionName.DROP);
    stats
        .warnings()
        .forEach(
            own ->
                warnings.add(own.endsWith(drop + ".") ? own + " That takes training anew." : own));
    columns.ifPresent(own -> warnings.addAll(own.plan().warnings()));
    levels.warning().ifPresent(warnings::add);
    before
        .time()
        .map(TimeTerm::source)
        .flatMap(own -> StrayDates.warning(own.column(), stats.weights(own)))
        .ifPresent(warnings::add);
    String source =
        table.describe()
            + (spec.refresh().newlyClosed()
                ? Text.format(
                    "; %,d {is|are} new at some stage, and the rest left out", trace.counted())
                : "");
    Map<String, String> uses = uses(features, table);
    columns.ifPresent(own -> uses.putAll(own.uses()));
    TableSummary summary =
        new TableSummary(
            all.profile().rows(),
            source,
            old.stages(),
            stats.stopped(),
            uses,
            warnings.stream().distinct().toList());
    listener.accept(summary);
    long early = spec.refresh().newlyClosed() ? 0 : trace.early();
    SeenRows seen =
        trace
            .after(old.seen(), times, all.profile().gapShares(features))
            .with(Baselines.refreshed(old, kept, profiled, features, readers, stats));
    FeatureStats weights = stats.withoutLevels();
    Supplier<FunnelData> fit =
        () -> {
          try (EncodedRows rows = new EncodedRows(profiled, asWritten)) {
            return finish(
                FunnelFit.finish(
                    EmpiricalBayesEstimator.begin(rows.problem(weights, grown, kept, progress)),
                    features),
                grown,
                summary,
                table,
                early);
          }
        };
    return DriverMemory.of(features, old.stages().size()).guard(fit).with(seen);
  }

  /**
   * New levels and first gaps are what a refresh is for, so only far numbers and dates from the
   * future can surprise.
   */
  private List<Domain> ranges() {
    List<Domain> ranges = new ArrayList<>();
    for (Domain domain : old.features().domains()) {
      if (domain instanceof Domain.Numbers own) {
        ranges.add(
            new Domain.Numbers(
                own.source(), own.low(), own.high(), own.fill(), own.fillName(), true));
      } else if (domain instanceof Domain.Order) {
        ranges.add(domain);
      }
    }
    return ranges;
  }

  /** The earlier model may have seen so many {@code early} rows. */
  private FunnelData finish(
      FunnelFit refreshed, GrownModel grown, TableSummary summary, Table table, long early) {
    Fit fit = refreshed.result().fit();
    List<String> warnings = new ArrayList<>(summary.warnings());
    fit.rates().drift(old.stages(), table.spell(OptionName.FORGETTING)).ifPresent(warnings::add);
    double[] weights = fit.training().stageWeights().clone();
    Arrays.setAll(
        weights,
        s -> spec.refresh().forgettingFactor() * old.training().stageWeights()[s] + weights[s]);
    String which =
        Text.format(
                "The new rows of refresh %d, scored by the model as it was before it saw them.",
                old.laplace().refreshes() + 1)
            + (early == 0
                ? ""
                : Text.format(
                    " If it had in fact seen the %,d from before its latest, that flatters it.",
                    early));
    HoldoutSummary holdout =
        new HoldoutScores(refreshed.diagnostics().problem(), which)
            .ofEarlierModel(grown.predictor())
            .orElse(old.holdout());
    return refreshed.data(
        summary, fit.training().with(warnings, weights), holdout, Optional.of(grown));
  }

  /** Of the columns that the model or the table has, with today's counts of levels. */
  private Map<String, String> uses(FeatureMap features, Table table) {
    Map<String, String> uses = new LinkedHashMap<>(old.uses());
    Arrays.stream(table.data().columns()).forEach(name -> uses.putIfAbsent(name, "not used"));
    old.features().offset().ifPresent(offset -> uses.replace(offset.column(), "not used"));
    features.offset().ifPresent(offset -> uses.put(offset.column(), Role.OFFSET.word()));
    for (Term term : features.terms()) {
      term.vocabulary()
          .filter(own -> !term.isPair())
          .ifPresent(
              own ->
                  uses.computeIfPresent(
                      own.source().inputs().get(0).column(), (name, use) -> recounted(use, own)));
    }
    // The first fit's count of gaps no longer holds.
    uses.replaceAll((name, use) -> use.replaceFirst("; [0-9,]+ missing,", "; where missing,"));
    return uses;
  }

  private static String recounted(String use, Vocabulary vocabulary) {
    if (vocabulary.source() instanceof TokenSource) {
      long tokens =
          vocabulary.levels().stream().filter(token -> !token.equals(Cells.MISSING)).count();
      return use.replaceFirst(
          "^(list|text) with [0-9,]+ (tag|word)s?",
          "$1 with " + Text.format("%,d", tokens) + (tokens == 1 ? " $2" : " $2s"));
    }
    return use.replaceFirst(
        "^category with [0-9,]+ levels(; the rarest [0-9,]+ pooled)?",
        Text.format(
            "category with %,d levels%s",
            vocabulary.levels().size(), vocabulary.pooled() ? "; others pooled" : ""));
  }
}
