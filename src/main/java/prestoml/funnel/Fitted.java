package prestoml.funnel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import prestoml.report.Calibration;
import prestoml.report.Check;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Layout;
import prestoml.tuning.ChangeEvidence;
import prestoml.tuning.Inspection;
import prestoml.tuning.Learner;
import prestoml.tuning.Memory;
import prestoml.tuning.Training;
import prestoml.tuning.Unseen;

/** A fit whose blocks are still cached, on its way to becoming {@link FunnelData}. */
record Fitted(Layout layout, Learner learner, Inspection.Findings findings) {
  /** One pass. */
  static Fitted of(Layout layout, Learner learner) {
    return new Fitted(
        layout,
        learner,
        learner.inspection().look(LayoutGroups.partOf(layout), layout.parts().size()));
  }

  /** Two passes. {@code check} is null if there is none. */
  FunnelData data(List<String> stages, Training training, Map<String, String> uses, Check check) {
    Boundaries model = learner.fit().model();
    double[] means =
        Arrays.stream(model.features()).mapToDouble(learner.inspection()::mean).toArray();
    List<Calibration> calibration = findings.rankings().stream().map(Calibration::of).toList();
    Memory memory = learner.memory(layout.starts(), LayoutGroups.forms(layout));
    Function<Changes, FunnelData> with =
        changes ->
            new FunnelData(
                stages,
                layout,
                model,
                training,
                uses,
                means,
                findings.swings(),
                calibration,
                memory,
                changes,
                check);
    FunnelData untested = with.apply(null);
    return with.apply(
        Changes.of(
            new ChangeEvidence(untested.belief(), untested.stoppedShares()),
            LayoutGroups.partOf(layout),
            layout.parts().size(),
            learner.inspection()));
  }

  static Check check(Unseen unseen, String rows) {
    return new Check(
        rows,
        unseen.reached()[0] + unseen.stopped()[0],
        unseen.reached(),
        unseen.gains(),
        unseen.rankings().stream().map(Calibration::of).toList());
  }
}
