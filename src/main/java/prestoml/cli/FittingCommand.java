package prestoml.cli;

import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;

/** A command that fits models to a table, and so has a flag for each of the classifier's Params. */
abstract class FittingCommand extends SparkCommand {
  @Mixin InputFlags input;
  @Mixin FunnelFlags flags;
  final ParamFlags params = new ParamFlags();

  @Override
  final void attach(Session attached, CommandSpec spec) {
    super.attach(attached, spec);
    params.addTo(spec);
  }
}
