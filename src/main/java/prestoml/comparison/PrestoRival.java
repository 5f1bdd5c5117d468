package prestoml.comparison;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.ml.param.ParamMap;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.blocks.Rows;
import prestoml.workflow.WorkingPresto;

/** The paper's estimator, as it is given or as one of the paper's two baselines. */
public record PrestoRival(
    String name, PrestoClassifier classifier, int stages, boolean lastStageOnly) implements Rival {
  /**
   * PRESTO, proportional odds and last-stage logistic regression. The baselines are unpenalised, as
   * in the paper, unless they are to be tuned like PRESTO.
   */
  public static List<Rival> withBaselines(
      PrestoClassifier presto, boolean tuneBaselines, int stages) {
    PrestoClassifier baseline =
        presto.copy(ParamMap.empty()).setAnchorBoundary(1).setBalancedAnchor(false).setTieFrom(1);
    baseline.clear(baseline.penaltyShape()).clear(baseline.featureSigns()).clear(baseline.link());
    if (!tuneBaselines) {
      baseline.setTuning("single").setRegParam(0);
    } else if (presto.getTuning().equals("learned")) {
      // Learned scales cannot be tied.
      baseline.setTuning("single");
    }
    return List.of(
        new PrestoRival("PRESTO", presto, stages, false),
        new PrestoRival("proportional odds", baseline, stages, false),
        new PrestoRival("last-stage logistic", baseline, stages, true));
  }

  @Override
  public boolean isEssential() {
    return true;
  }

  @Override
  public Fitted fit(Rows training, Consumer<String> warn) {
    PrestoModel model =
        WorkingPresto.fit(
            classifier,
            lastStageOnly ? Contest.reached(training.labelled(), stages - 1) : training.labelled());
    Arrays.stream(model.summary().warnings()).forEach(warn);

    return (rows, probabilityCol) -> WorkingPresto.score(model, rows, probabilityCol);
  }
}
