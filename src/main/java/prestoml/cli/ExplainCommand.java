package prestoml.cli;

import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import prestoml.FunnelModel;
import prestoml.files.TableWriter;

@Command(
    name = "explain",
    description =
        "Writes one of the tables that explain a model from 'train'. 'predict --explain' explains rows.",
    footer = "  prestoml explain effects --model m --output effects.csv")
final class ExplainCommand extends SparkCommand {
  enum Topic {
    IMPORTANCE,
    EFFECTS,
    CHANGES
  }

  @Parameters(
      paramLabel = "TABLE",
      description =
          "importance: each column's share at each stage. effects: each curve and level, with bands. changes: the columns whose effect differs between stages.")
  Topic topic;

  @Mixin ModelFlag model;
  @Mixin TableOutput output;

  @Option(
      names = "--interval",
      paramLabel = "LEVEL",
      order = 22,
      description = "The level of the bands. Default: 0.9.")
  double interval = 0.9;

  @Override
  void execute() throws IOException {
    require(interval > 0 && interval < 1, "--interval must be between 0 and 1, as 0.9 is.");
    output.check(session);
    output.write(
        session,
        Optional.empty(),
        () -> {
          FunnelModel saved =
              model.load(session).funnel("has no such tables").setIntervalLevel(interval);
          return new TableWriter.Content(
              switch (topic) {
                case IMPORTANCE -> saved.importance();
                case EFFECTS -> saved.effects();
                case CHANGES -> saved.changes();
              });
        });
  }
}
