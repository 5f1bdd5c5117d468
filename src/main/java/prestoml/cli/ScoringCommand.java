package prestoml.cli;

import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import prestoml.JourneyAssembler;
import prestoml.events.JourneyPlan;
import prestoml.workflow.SavedModels;
import prestoml.workflow.TableModel;

/** A command that applies a saved model to a table, whose rows may be events. */
abstract class ScoringCommand extends SparkCommand {
  @Mixin InputFlags input;
  @Mixin ModelFlag model;
  @Mixin JourneyFlags journeys;

  /** How the model's journeys were assembled, or the flags say that they are. */
  final Optional<JourneyPlan> plan(TableModel saved) throws IOException {
    return journeys
        .assembler(SavedModels.journeys(model.path, session.spark()), saved)
        .map(JourneyAssembler::plan);
  }
}
