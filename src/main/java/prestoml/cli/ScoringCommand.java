package prestoml.cli;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Mixin;
import prestoml.JourneyAssembler;
import prestoml.data.Table;
import prestoml.events.JourneyPlan;
import prestoml.events.Journeys;
import prestoml.files.Input;
import prestoml.spark.sql.Names;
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

  /**
   * Events are scored once for each journey, and any other rows as they are, unless their stages'
   * times are to give the current stage. The table must have the {@code more} columns too.
   */
  final Table readToScore(
      Input source, TableModel saved, Optional<String> current, List<String> more, boolean ordered)
      throws IOException {
    Optional<JourneyPlan> plan =
        plan(saved)
            .map(
                own ->
                    current.filter(own.output()::equalsIgnoreCase).isPresent()
                        ? own.withoutWindows()
                        : own)
            .filter(own -> own.event().isPresent() || current.equals(Optional.of(own.output())));
    List<String> wanted =
        Stream.of(saved.columns().stream(), current.stream(), more.stream())
            .flatMap(own -> own)
            .distinct()
            .toList();
    Table table =
        input.read(
            session,
            source,
            plan.filter(own -> own.event().isEmpty())
                .map(own -> own.withSources(wanted))
                .orElse(wanted));
    if (plan.isEmpty()
        || (journeys.events == null && !plan.get().appliesTo(table.data().schema()))) {
      return table;
    }
    Table events = table.revised(Names.lifted(table.data(), plan.get().columns()));
    Journeys scored = JourneyFlags.assemble(session, plan.get(), events);
    return ordered ? scored.sorted(plan.get()) : scored.table();
  }
}
