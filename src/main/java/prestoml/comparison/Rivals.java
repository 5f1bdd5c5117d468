package prestoml.comparison;

import java.util.ArrayList;
import java.util.List;
import prestoml.PrestoClassifier;
import prestoml.workflow.EncodedTable;

/** The field of {@code prestoml compare}. */
public final class Rivals {
  /** How many of {@link #all}, from the first, are this library's own. */
  public static final int OURS = 2;

  private Rivals() {}

  /** The learned model, PRESTO, the paper's two baselines, and what practitioners run. */
  public static List<Rival> all(
      EncodedTable funnel, PrestoClassifier presto, boolean tuneBaselines) {
    List<Rival> rivals = new ArrayList<>(List.of(new LearnedRival("learned", funnel.spec())));
    rivals.addAll(PrestoRival.withBaselines(presto, tuneBaselines, funnel.stages().size()));
    rivals.add(new LogisticRival(funnel, presto, true));
    rivals.add(new LogisticRival(funnel, presto, false));
    return rivals;
  }
}
