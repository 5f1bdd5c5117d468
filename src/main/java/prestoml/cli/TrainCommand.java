package prestoml.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.FunnelModel;
import prestoml.columns.FeatureChoice;
import prestoml.columns.OutcomeColumns;
import prestoml.columns.Role;
import prestoml.columns.Table;
import prestoml.files.Input;
import prestoml.scoring.Cells;
import prestoml.table.TrainedModel;

@Command(
    name = "train",
    description =
        "Fits a model to a table as it is: curves for amounts, an effect for each level, and nothing to tune.",
    footer =
        "  prestoml train log.csv --stages click,purchase --drop revenue --model m --report m.html")
final class TrainCommand extends SparkCommand {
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

  @Override
  void execute() throws IOException {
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
      Table table = flags.journeys(session, input.read(session, source, flags.wanted(choice)));
      FunnelModel model = train(session, table, flags.outcome(), choice);
      session.progress("saving");
      model.write().save(reserved.model().draft().toString());
      flags.saveJourneys(reserved.model().draft());
      reserved.write(model::toJson, () -> model.toHtml(input.title()));
      outputs.commit();
    }
  }

  /** Fits, and says what the table holds and what the model found. */
  static FunnelModel train(
      Session session, Table table, OutcomeColumns outcome, FeatureChoice choice) {
    List<String> told = new ArrayList<>();
    FunnelModel model =
        TrainedModel.classifier(table.data().schema(), outcome, choice)
            .fitTable(
                table,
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
