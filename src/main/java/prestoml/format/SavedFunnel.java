package prestoml.format;

import java.util.List;
import java.util.Map;
import prestoml.model.Calibration;
import prestoml.model.DayCount;
import prestoml.model.EffectChanges;
import prestoml.model.FunnelData;
import prestoml.model.HoldoutSummary;
import prestoml.model.SeenRows;

/**
 * The data of a saved FunnelModel. The memory, the changes and the check are null before version 3,
 * and what follows them before version 5.
 */
public record SavedFunnel(
    List<String> stages,
    SavedLayout layout,
    SavedBoundaries boundaries,
    SavedTraining training,
    Map<String, String> uses,
    double[] means,
    double[][] swings,
    List<Bins> calibration,
    SavedLaplace memory,
    Changes changes,
    Check check,
    SavedBoundaries variances,
    List<List<Count>> days,
    Seen seen) {
  record Seen(
      List<Long> fingerprints,
      Map<String, String> constants,
      String time,
      long[] until,
      List<String> keys,
      Map<String, Double> gaps,
      Map<String, SavedBaseline> baselines) {
    /** Null for a model of an earlier version. */
    static Seen of(SeenRows live) {
      return live.fingerprints().isEmpty()
          ? null
          : new Seen(
              live.fingerprints(),
              live.constants(),
              live.time(),
              live.until(),
              Saved.unlessEmpty(live.keys()),
              live.gaps().isEmpty() ? null : live.gaps(),
              SavedBaseline.of(live.baselines()));
    }

    SeenRows toLive() {
      return new SeenRows(
          fingerprints,
          constants,
          time,
          until,
          Saved.orEmpty(keys),
          gaps == null ? Map.of() : gaps,
          SavedBaseline.toLive(baselines));
    }
  }

  record Count(double trials, double events, double offset, double response) {
    static Count of(DayCount live) {
      return new Count(live.trials(), live.events(), live.offset(), live.response());
    }

    DayCount toLive() {
      return new DayCount(trials, events, offset, response);
    }
  }

  record Bins(double[] predicted, double[] observed) {
    static List<Bins> of(List<Calibration> live) {
      return Saved.each(live, own -> new Bins(own.predicted(), own.observed()));
    }

    static List<Calibration> toLive(List<Bins> saved) {
      return Saved.each(saved, own -> new Calibration(own.predicted, own.observed));
    }
  }

  record Changes(double[][] evidence, double[][] sizes) {}

  record Check(
      String rows, double weight, double[] reached, double[] gains, List<Bins> calibration) {
    static Check of(HoldoutSummary live) {
      return new Check(
          live.rows(), live.weight(), live.reached(), live.gains(), Bins.of(live.calibration()));
    }

    HoldoutSummary toLive() {
      return new HoldoutSummary(rows, weight, reached, gains, Bins.toLive(calibration));
    }
  }

  public static SavedFunnel of(FunnelData live) {
    return new SavedFunnel(
        live.stages(),
        SavedLayout.of(live.features()),
        SavedBoundaries.of(live.boundaries()),
        SavedTraining.of(live.training()),
        live.uses(),
        live.means(),
        live.swings(),
        Bins.of(live.calibration()),
        Saved.orNull(live.laplace(), SavedLaplace::of),
        Saved.orNull(live.changes(), own -> new Changes(own.evidence(), own.sizes())),
        Saved.orNull(live.holdout(), Check::of),
        Saved.orNull(live.variances(), SavedBoundaries::of),
        live.days().isEmpty() ? null : Saved.each(live.days(), day -> Saved.each(day, Count::of)),
        Seen.of(live.seen()));
  }

  public FunnelData toLive() {
    return new FunnelData(
        stages,
        layout.toLive(),
        boundaries.toLive(),
        training.toLive(),
        uses,
        means,
        swings,
        Bins.toLive(calibration),
        Saved.orNull(variances, SavedBoundaries::toLive),
        days == null ? List.of() : Saved.each(days, day -> Saved.each(day, Count::toLive)),
        seen == null ? SeenRows.UNKNOWN : seen.toLive(),
        Saved.orNull(memory, SavedLaplace::toLive),
        Saved.orNull(changes, own -> new EffectChanges(own.evidence, own.sizes)),
        Saved.orNull(check, Check::toLive));
  }
}
