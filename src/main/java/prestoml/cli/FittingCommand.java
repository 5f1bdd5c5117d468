package prestoml.cli;

import static prestoml.util.BadInputException.require;

import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import prestoml.PrestoClassifier;

/** A command that fits models to a table, and so has a flag for each of the classifier's Params. */
abstract class FittingCommand extends SparkCommand {
  @Mixin InputFlags input;
  @Mixin FunnelFlags flags;

  @Option(
      names = "--stage-zero-fraction",
      paramLabel = "SHARE",
      order = 10,
      description = "Train on this share of stage 0, weighted to make up for the rest.")
  double stageZeroFraction = 1;

  final ParamFlags params = new ParamFlags();

  @Override
  final void attach(Session attached, CommandSpec spec) {
    super.attach(attached, spec);
    params.addTo(spec);
  }

  /** The classifier with every flag that needs no data, checked. */
  final PrestoClassifier classifier() {
    require(
        stageZeroFraction > 0 && stageZeroFraction <= 1,
        "--stage-zero-fraction must be above 0 and at most 1.");
    return params.classifier();
  }
}
