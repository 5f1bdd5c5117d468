package prestoml.comparison;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import prestoml.metrics.PairedDifference;
import prestoml.metrics.Scores;
import prestoml.model.Ranking;
import prestoml.parse.Cells;
import prestoml.report.TextTable;
import prestoml.util.Text;

/**
 * The held-out scores of a contest, for reaching the last stage.
 *
 * @param events the held-out weight that reached it
 */
public record Standings(
    String lastStage, double events, List<Entry> entries, List<Duel> duels, List<String> warnings) {
  /** One model's scores; its all-stage log loss means nothing if it knows only the last stage. */
  public record Entry(String name, boolean lastStageOnly, Scores.Means means, Ranking ranking) {}

  /** One of our models' log loss less another's, on the same rows. */
  public record Duel(String ours, String other, PairedDifference gap) {
    private String verdict() {
      return Math.abs(gap.mean()) > 2 * gap.standardError()
          ? ours + " is " + (gap.mean() < 0 ? "better" : "worse")
          : "too close to call";
    }
  }

  /** One line for each model, with the verdict of the first against it. */
  public TextTable brief() {
    TextTable table =
        new TextTable(
            "model",
            "log loss saved",
            "predicted/observed",
            "ROC area",
            "the first model against it");
    for (Entry entry : entries) {
      Optional<Duel> duel = duels.stream().filter(own -> own.other.equals(entry.name)).findFirst();
      table.add(
          entry.name,
          Text.format("%.2f%%", 100 * (1 - entry.means.relativeLogLoss())),
          TextTable.number(entry.means.predictedOverObserved(), 3),
          TextTable.number(entry.ranking.areaUnderRoc(), 3),
          duel.map(Duel::verdict).orElse(""));
    }
    return table;
  }

  /** The scores, then the differences with their verdicts. */
  public String text() {
    StringJoiner tables = new StringJoiner("\n\n");
    duels.stream()
        .map(Duel::ours)
        .distinct()
        .forEach(own -> tables.add(differences(own).toString()));
    Entry best =
        Collections.min(entries, Comparator.comparingDouble(own -> own.means.stageLogLoss()));
    String lowest = "\n\nLowest held-out log loss: %s. It need not be clearly ahead of the rest.";
    return Text.format(
        "Held-out scores for reaching %s (held-out events: %s)\n%s\n\nDifferences on the same rows (a verdict needs two standard errors)\n%s%s\n'learned' is the model of 'prestoml train', and 'PRESTO' that of 'prestoml fit'.",
        Cells.quote(lastStage),
        TextTable.count(events),
        scores(),
        tables,
        events == 0 ? "" : Text.format(lowest, best.name));
  }

  private TextTable scores() {
    TextTable table =
        new TextTable(
            "model",
            "log loss",
            "relative",
            "predicted/observed",
            "ROC area",
            "binned error",
            "all-stage log loss");
    for (Entry entry : entries) {
      table.add(
          entry.name,
          TextTable.number(entry.means.stageLogLoss(), 6),
          TextTable.number(entry.means.relativeLogLoss(), 4),
          TextTable.number(entry.means.predictedOverObserved(), 4),
          TextTable.number(entry.ranking.areaUnderRoc(), 4),
          TextTable.number(entry.ranking.binnedError(), 3),
          TextTable.number(entry.lastStageOnly ? Double.NaN : entry.means.logLoss(), 6));
    }
    return table;
  }

  private TextTable differences(String ours) {
    TextTable table = new TextTable(ours + " minus", "log loss", "standard error", "verdict");
    duels.stream()
        .filter(duel -> duel.ours.equals(ours))
        .forEach(
            duel ->
                table.add(
                    duel.other,
                    TextTable.number(duel.gap.mean(), 3),
                    TextTable.number(duel.gap.standardError(), 3),
                    events == 0 ? "no events to judge by" : duel.verdict()));
    return table;
  }
}
