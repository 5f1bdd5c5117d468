package prestoml.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import prestoml.data.FeatureChoice;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.intake.ProfiledTable;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.plan.CurvedPlan;
import prestoml.data.plan.FeatureStats;
import prestoml.data.profile.Profile;
import prestoml.data.profile.ScoringChecks;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.feature.Vocabulary;
import prestoml.fit.Fit;
import prestoml.fit.bayes.BayesProblem;
import prestoml.fit.bayes.HoldoutScores;
import prestoml.model.FunnelData;
import prestoml.model.HoldoutSummary;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.report.TableSummary;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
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
  private static final String ANEW =
      " A refresh keeps the model's stages and columns; to change them, train anew on all the rows.";

  public FunnelRefresher {
    old.requireLaplace("be refreshed");
  }

  public FunnelData refresh(Table given) {
    OutcomeColumns said = spec.outcome();
    FeatureChoice choice = spec.features();
    OutcomeColumns outcome = said.order().isEmpty() ? said.inOrder(old.stages()) : said;
    if (!outcome.cells().stages().equals(old.stages())) {
      throw new BadInputException(
          "The stages are %s, but the model's are %s.%s",
          Schemas.list(outcome.cells().stages()), Schemas.list(old.stages()), ANEW);
    }
    if (choice.offset().isPresent() != old.features().offset().isPresent()) {
      throw new BadInputException(
          (choice.offset().isPresent()
                  ? "The model was trained without an offset, so a refresh cannot have one."
                  : "The model was trained with an offset, from column "
                      + Cells.quote(old.features().offset().orElseThrow().column())
                      + ", so a refresh needs one too.")
              + ANEW);
    }
    Table table = spelledAsTrained(given, choice);
    FeatureChoice own =
        new FeatureChoice(old.features().featureColumns(), List.of(), List.of(), choice.reserved());
    return ProfiledTable.use(table, outcome, own, true, progress, this::refresh);
  }

  /** Refuses a table whose columns are not the model's. */
  private Table spelledAsTrained(Table table, FeatureChoice choice) {
    Dataset<Row> rows = table.data();
    for (String column : old.features().featureColumns()) {
      String name =
          Schemas.find(rows.schema(), column)
              .orElseThrow(
                  () ->
                      new BadInputException(
                          "The model uses column %s, which %s lacks.%s",
                          Cells.quote(column), table.name(), ANEW))
              .name();
      if (choice.drop().contains(name) || choice.reserved().containsKey(name)) {
        throw new BadInputException(
            "The model uses column " + Cells.quote(column) + " as a feature." + ANEW);
      }
      rows = name.equals(column) ? rows : rows.withColumnRenamed(name, column);
    }
    Set<String> known = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    known.addAll(old.uses().keySet());
    List<String> added =
        choice.candidates(table).stream().filter(name -> !known.contains(name)).toList();
    if (!added.isEmpty()) {
      throw new BadInputException(
          "The model has never seen %s. Leave new columns out with %s.%s",
          Schemas.list(added), table.spell(OptionName.DROP), ANEW);
    }
    return rows.schema().equals(table.data().schema()) ? table : table.revised(rows);
  }

  private FunnelData refresh(ProfiledTable profiled) {
    double kept = spec.forgettingFactor();
    Profile profile = profiled.profile();
    Table table = profile.table();
    List<String> warnings = new ArrayList<>(profiled.warnings());
    Optional<String> offset = profiled.choice().offset();
    FeatureMap before = old.features().withOffset(offset);
    // The saved model goes on reading cells as it was trained to, whatever today's table does.
    UnaryOperator<CellSource> readers =
        new ScoringChecks(profile, List.of(), warnings::add).readers(before);

    progress.report("counting the levels of %,d new {row|rows}", profile.rows());
    int limit = CurvedPlan.levelLimit(table.data().sparkSession(), before, old.stages().size());
    FeatureStats stats = FeatureStats.measure(profiled, before, readers, limit);
    JoinedLevels joined =
        JoinedLevels.of(
            old, source -> stats.weights((LevelSource) readers.apply(source)), kept, limit);
    GrownModel grown = GrownModel.of(old, joined, stats, readers);
    FeatureMap features = grown.features().withOffset(offset);

    // New levels are what a refresh is for, so only numbers can surprise.
    List<Domain> numbers =
        features.domains().stream().filter(Domain.Numbers.class::isInstance).toList();
    new ScoringChecks(profile, numbers, warnings::add).warnOutside(readers);
    warnings.addAll(stats.warnings());
    if (joined.crowdedOut() > 0) {
      warnings.add(
          Text.format(
              "The columns have more levels than can keep their names, so the rarest %,d {is|are} left out. The Spark setting %s sets the limit.",
              joined.crowdedOut(), CurvedPlan.LEVEL_LIMIT));
    }
    Map<String, String> uses = uses(features, table);
    TableSummary summary =
        new TableSummary(
            profile.rows(), table.describe(), old.stages(), stats.stopped(), uses, warnings);
    listener.accept(summary);
    try (EncodedRows rows = new EncodedRows(profiled, features.readBy(readers))) {
      BayesProblem problem = rows.problem(stats, grown, kept, progress);
      return finish(FunnelFit.run(problem, features), grown, summary, table);
    }
  }

  private FunnelData finish(
      FunnelFit refreshed, GrownModel grown, TableSummary summary, Table table) {
    Fit fit = refreshed.result().fit();
    List<String> warnings = new ArrayList<>(summary.warnings());
    fit.rates().drift(old.stages(), table.spell(OptionName.FORGETTING)).ifPresent(warnings::add);
    double[] weights = fit.training().stageWeights().clone();
    Arrays.setAll(
        weights, s -> spec.forgettingFactor() * old.training().stageWeights()[s] + weights[s]);
    String which =
        Text.format(
            "The new rows of refresh %d, scored by the model as it was before it saw them.",
            old.laplace().refreshes() + 1);
    HoldoutSummary holdout =
        new HoldoutScores(refreshed.diagnostics().problem(), which)
            .ofEarlierModel(grown.predictor())
            .orElse(old.holdout());
    return refreshed.data(
        summary, fit.training().with(warnings, weights), holdout, Optional.of(old));
  }

  /** Of the columns that the model or the table has, with today's counts of levels. */
  private Map<String, String> uses(FeatureMap features, Table table) {
    Map<String, String> uses = new LinkedHashMap<>(old.uses());
    Arrays.stream(table.data().columns()).forEach(name -> uses.putIfAbsent(name, "not used"));
    old.features().offset().ifPresent(offset -> uses.replace(offset.column(), "not used"));
    features.offset().ifPresent(offset -> uses.put(offset.column(), Role.OFFSET.word()));
    for (Term term : features.terms()) {
      term.vocabulary()
          .ifPresent(own -> uses.computeIfPresent(term.name(), (name, use) -> recounted(use, own)));
    }
    return uses;
  }

  private static String recounted(String use, Vocabulary vocabulary) {
    return use.replaceFirst(
        "^category with [0-9,]+ levels(; the rarest [0-9,]+ pooled)?",
        Text.format(
            "category with %,d levels%s",
            vocabulary.levels().size(), vocabulary.pooled() ? "; others pooled" : ""));
  }
}
