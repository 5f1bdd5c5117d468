package prestoml.train;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import prestoml.feature.Layout;
import prestoml.feature.LayoutGroups;
import prestoml.fit.bayes.ChangeEvidence;
import prestoml.fit.bayes.Inspection;
import prestoml.fit.bayes.Learner;
import prestoml.fit.bayes.Unseen;
import prestoml.model.Belief;
import prestoml.model.Boundaries;
import prestoml.model.Calibration;
import prestoml.model.Check;
import prestoml.model.FunnelData;
import prestoml.model.LevelScales;
import prestoml.model.Memory;
import prestoml.model.Training;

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
  FunnelData data(
      List<String> stages,
      Training training,
      Map<String, String> uses,
      Check check,
      Optional<FunnelData> earlier) {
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

    return new FunnelData(
        stages,
        layout,
        model,
        training,
        uses,
        means,
        earlier.map(old -> swings(old, belief, untested.allMeans())).orElse(findings.swings()),
        calibration,
        earlier.isEmpty() ? memory.withGrowth(LevelScales.of(belief).growth()) : memory,
        new ChangeEvidence(belief, untested.stoppedShares())
            .changes(LayoutGroups.partOf(layout), layout.parts().size(), learner.inspection()),
        check);
  }

  /**
   * One day's rows may not vary as all rows do: they have one weekday. So each earlier swing moves
   * as the remembered one did.
   */
  private static double[][] swings(FunnelData old, Belief belief, double[] means) {
    Belief earlier = old.belief();
    double[] earlierMeans = old.allMeans();
    double[][] swings = new double[old.swings().length][old.boundaries().count()];
    IntStream.range(0, swings.length)
        .forEach(
            p ->
                Arrays.setAll(
                    swings[p],
                    k -> {
                      double before = earlier.swing(p, k, earlierMeans);
                      return belief.swing(p, k, means)
                          * (before > 1e-9 ? old.swings()[p][k] / before : 1);
                    }));
    return swings;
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
