package prestoml.funnel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import prestoml.report.Calibration;
import prestoml.report.Check;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Layout;
import prestoml.tuning.Belief;
import prestoml.tuning.ChangeEvidence;
import prestoml.tuning.Inspection;
import prestoml.tuning.Learner;
import prestoml.tuning.LevelScales;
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
    FunnelData untested =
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
            null,
            check);
    Belief belief = untested.belief();
    boolean first = memory.refreshes() == 0;
    return new FunnelData(
        stages,
        layout,
        model,
        training,
        uses,
        means,
        first ? findings.swings() : swings(belief, untested.allMeans()),
        calibration,
        first ? memory.withGrowth(LevelScales.of(belief).growth()) : memory,
        Changes.of(
            new ChangeEvidence(belief, untested.stoppedShares()),
            LayoutGroups.partOf(layout),
            layout.parts().size(),
            learner.inspection()),
        check);
  }

  /** One day's rows may not vary as all rows do: they have one weekday. */
  private static double[][] swings(Belief belief, double[] means) {
    return IntStream.range(0, belief.memory().parts().size())
        .mapToObj(
            p ->
                IntStream.range(0, belief.mode().length)
                    .mapToDouble(k -> belief.swing(p, k, means))
                    .toArray())
        .toArray(double[][]::new);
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
