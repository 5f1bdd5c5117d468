package prestoml.comparison;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import prestoml.model.FunnelData;
import prestoml.train.FunnelSpec;
import prestoml.train.FunnelTrainer;
import prestoml.transform.OutputColumns;
import prestoml.transform.RowScorer;
import prestoml.util.Progress;

/** What {@code prestoml train} fits, from the raw training rows alone. */
public record LearnedRival(String name, FunnelSpec spec) implements Rival {

  @Override
  public Fitted fit(Rows training, Consumer<String> warn) {
    // What the rows' columns deserve was said of the whole table.
    List<String> said = new ArrayList<>();
    FunnelData model =
        new FunnelTrainer(spec, 0, table -> said.addAll(table.warnings()), Progress.SILENT)
            .train(training.raw());
    model.training().warnings().stream().filter(warning -> !said.contains(warning)).forEach(warn);
    return scoring(model);
  }

  public static Fitted scoring(FunnelData model) {
    RowScorer scorer = RowScorer.of(model.scoringModel(false));
    return (rows, probabilityCol) -> OutputColumns.probability(probabilityCol).addTo(rows, scorer);
  }
}
