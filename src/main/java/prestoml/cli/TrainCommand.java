package prestoml.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.data.FeatureChoice;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.label.OutcomeColumns;
import prestoml.files.Input;
import prestoml.parse.Cells;
import prestoml.report.TableSummary;
import prestoml.spark.ml.Stages;
import prestoml.workflow.Labelers;

@Command(
    name = "train",
    description =
        "Fits a model to a table as it is: curves for amounts, an effect for each level, and nothing to tune.",
    footer =
        "  prestoml train log.csv --stages click,purchase --drop revenue --model m --report m.html")
final class TrainCommand extends SparkCommand {
  /** The held-out figures add about a fifth to a long run, so past this they wait for --report. */
  private static final long ROWS_TRIED_UNASKED = 200_000;

  @Mixin InputFlags input;
  @Mixin FunnelFlags flags;
  @Mixin ModelOutputs paths;

  @Option(
      names = "--group-col",
      paramLabel = "COL",
      order = 10,
      description =
          "A column, such as a user id, whose equal values mark rows that are not independent.")
  String group;

  @Mixin RefreshFlags refresh;

  @Override
  void execute() throws IOException {
    Optional<FunnelModel> earlier = refresh.load(session, flags);
    group =
        group != null
            ? group
            : earlier.flatMap(old -> Stages.column(old, old.groupCol())).orElse(null);
    Usage.require(
        group == null || !flags.outcome().roles().containsKey(Cells.text(group)),
        "Column "
            + Cells.quote(group)
            + " is the outcome or the weight, so it cannot be the group too.");
    flags.refuseIdleTime();
    FeatureChoice choice =
        flags.choice(group == null ? Map.of() : Map.of(Cells.text(group), Role.GROUP));
    Input source = input.find(session);
    try (Outputs outputs = new Outputs(session, paths.overwrite, Optional.of(source))) {
      ModelOutputs.Reserved reserved = paths.reserve(outputs);
      List<String> wanted =
          Stream.concat(
                  flags.wanted(choice).stream(),
                  earlier.stream()
                      .flatMap(old -> old.fitted().features().featureColumns().stream()))
              .distinct()
              .toList();
      Table all = flags.journeys(session, input.read(session, source, wanted));
      Table table =
          flags
              .assembled
              .map(
                  journeys ->
                      refresh.chosen(session, journeys, flags.assembler().orElseThrow().plan()))
              .orElse(all);
      FunnelClassifier classifier =
          Labelers.classifier(table.data().schema(), flags.outcome(), choice)
              .setForgettingFactor(refresh.kept());
      FunnelModel model =
          tell(
              session,
              listener ->
                  earlier.isEmpty()
                      ? classifier.fitTable(
                          table,
                          paths.reportPath == null ? ROWS_TRIED_UNASKED : Long.MAX_VALUE,
                          listener)
                      : classifier.refreshTable(earlier.get(), table, listener));
      session.progress("saving");
      model.write().save(reserved.model().draft().toString());
      flags.saveJourneys(reserved.model().draft());
      refresh.saveLogEnd(flags.assembled, reserved.model().draft(), session);
      reserved.write(model::toJson, () -> model.toHtml(input.title()));
      outputs.commit();
    }
  }

  /** Fits, and says what the table holds and what the model found. */
  static FunnelModel train(
      Session session, Table table, OutcomeColumns outcome, FeatureChoice choice) {
    return tell(
        session,
        listener ->
            Labelers.classifier(table.data().schema(), outcome, choice).fitTable(table, listener));
  }

  private static FunnelModel tell(
      Session session, Function<Consumer<TableSummary>, FunnelModel> fit) {
    List<String> told = new ArrayList<>();
    FunnelModel model =
        fit.apply(
            reading -> {
              session.tell(reading);
              told.addAll(reading.warnings());
            });
    Arrays.stream(model.summary().warnings())
        .filter(warning -> !told.contains(warning))
        .forEach(session::warn);
    session.print(model.summary().overview());
    if (!told.isEmpty()) {
      session.progress(
          "The table has "
              + (told.size() == 1 ? "a warning" : told.size() + " warnings")
              + "; see above.");
    }
    return model;
  }
}
