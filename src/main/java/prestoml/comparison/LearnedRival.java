package prestoml.comparison;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import prestoml.FunnelModel;
import prestoml.blocks.Rows;
import prestoml.data.FeatureChoice;
import prestoml.data.label.OutcomeColumns;
import prestoml.transform.OutputColumns;
import prestoml.transform.RowScorer;
import prestoml.workflow.Labelers;

/** What {@code prestoml train} fits, from the raw training rows alone. */
public record LearnedRival(OutcomeColumns outcome, FeatureChoice choice) implements Rival {
  @Override
  public String name() {
    return "learned";
  }

  @Override
  public Fitted fit(Rows training, Consumer<String> warn) {
    // What the rows' columns deserve was said of the whole table.
    List<String> said = new ArrayList<>();
    FunnelModel model =
        Labelers.classifier(training.raw().data().schema(), outcome, choice)
            .fitTable(training.raw(), reading -> said.addAll(reading.warnings()));
    Arrays.stream(model.summary().warnings())
        .filter(warning -> !said.contains(warning))
        .forEach(warn);
    return scoring(model);
  }

  public static Fitted scoring(FunnelModel model) {
    return (rows, probabilityCol) ->
        OutputColumns.probability(probabilityCol)
            .addTo(rows, RowScorer.of(model.fitted().scoringModel(false)));
  }
}
