package prestoml.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Option;
import prestoml.columns.FeatureChoice;
import prestoml.columns.OutcomeColumns;
import prestoml.columns.Role;
import prestoml.columns.Setting;
import prestoml.distributed.Schemas;
import prestoml.scoring.Cells;

/** Which columns are the outcome, and which the features. */
final class FunnelFlags {
  @Option(
      names = {"--label", "--label-col"},
      paramLabel = "COL",
      order = 1,
      description = "Outcome: the column with each row's stage.")
  String label;

  @Option(
      names = "--order",
      paramLabel = "STAGE",
      split = ",",
      order = 2,
      description = "The stages of --label from first to last. Numbers order themselves.")
  List<String> order = new ArrayList<>();

  @Option(
      names = "--stages",
      paramLabel = "COL",
      split = ",",
      order = 3,
      description = "Outcome: a flag column for each stage after the first.")
  List<String> stages = new ArrayList<>();

  @Option(
      names = "--counts",
      paramLabel = "COL",
      split = ",",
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
      paramLabel = "COL",
      split = ",",
      order = 6,
      description = "The feature columns. Default: all others.")
  List<String> features = new ArrayList<>();

  @Option(
      names = "--drop",
      paramLabel = "COL",
      split = ",",
      order = 7,
      description = "Columns to leave out.")
  List<String> drop = new ArrayList<>();

  @Option(
      names = "--categorical",
      paramLabel = "COL",
      split = ",",
      order = 8,
      description = "Columns to use as categories, whatever they hold.")
  List<String> categorical = new ArrayList<>();

  @Option(
      names = {"--weight", "--weight-col"},
      paramLabel = "COL",
      order = 9,
      description = "The column with each row's weight.")
  String weight;

  OutcomeColumns outcome() {
    Usage.require(
        (label != null ? 1 : 0) + (stages.isEmpty() ? 0 : 1) + (counts.isEmpty() ? 0 : 1) == 1,
        "Give exactly one of --label, --stages and --counts.");
    Usage.require(order.isEmpty() || label != null, "--order goes with --label.");
    Usage.require(
        order.size() != 1 && counts.size() != 1,
        "A funnel needs at least two stages in " + (order.isEmpty() ? "--counts." : "--order."));

    List<String> columns =
        trimmed(label != null ? List.of(label) : stages.isEmpty() ? counts : stages);
    for (List<String> names : List.of(columns, trimmed(order))) {
      Usage.require(
          Set.copyOf(names).size() == names.size(),
          "A stage is named twice: " + Schemas.list(names) + ".");
    }
    Usage.require(
        weight == null || !columns.contains(weight), "The weight cannot be an outcome column too.");
    OutcomeColumns.Kind kind =
        label != null
            ? OutcomeColumns.Kind.LABEL
            : stages.isEmpty() ? OutcomeColumns.Kind.COUNTS : OutcomeColumns.Kind.FLAGS;
    return new OutcomeColumns(
        kind, columns, trimmed(order), Optional.ofNullable(weight).map(Cells::text), strict);
  }

  /** {@code others} are further columns with a role, such as folds. */
  FeatureChoice choice(Map<String, Role> others) {
    Map<String, Role> reserved = outcome().roles();
    others.forEach(reserved::putIfAbsent);
    return new FeatureChoice(trimmed(features), trimmed(drop), trimmed(categorical), reserved)
        .checked(Setting::flag);
  }

  private static List<String> trimmed(List<String> names) {
    return names.stream().map(Cells::text).toList();
  }
}
