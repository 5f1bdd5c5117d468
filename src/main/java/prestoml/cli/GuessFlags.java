package prestoml.cli;

import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine.Option;
import prestoml.FunnelClassifier;
import prestoml.data.label.OutcomeColumns;

/** Overrules the guesses about a report's rows. */
final class GuessFlags {
  @Option(
      names = "--totals",
      paramLabel = "auto|skip|keep",
      order = 30,
      description =
          "Rows that look like totals: auto leaves out the sure ones, skip the doubtful too, keep none.")
  OutcomeColumns.Totals totals;

  @Option(
      names = "--empty",
      paramLabel = "auto|zero|error",
      order = 31,
      description = "What an empty flag or count is. Default: zero in a column that has no 0.")
  OutcomeColumns.Empty empty;

  OutcomeColumns applied(OutcomeColumns outcome) {
    return outcome.with(
        Objects.requireNonNullElse(empty, outcome.empty()),
        Objects.requireNonNullElse(totals, outcome.totals()));
  }

  void applyTo(FunnelClassifier classifier) {
    if (totals != null && totals != OutcomeColumns.Totals.AUTO) {
      classifier.setTotals(totals.name().toLowerCase(Locale.ROOT));
    }
    if (empty != null && empty != OutcomeColumns.Empty.AUTO) {
      classifier.setEmptyOutcome(empty.name().toLowerCase(Locale.ROOT));
    }
  }
}
