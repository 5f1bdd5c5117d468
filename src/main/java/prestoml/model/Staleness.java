package prestoml.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import prestoml.feature.FeatureMap;
import prestoml.feature.TimeTerm;
import prestoml.util.Features;

/** Logs one warning once a row lies far past the model's training rows. Thread-safe. */
public final class Staleness implements Serializable {
  private final String warning;

  // The features of the days on which the model is old.
  private final int from;
  private final int to;

  private transient volatile boolean warned;

  public Staleness(FeatureMap features) {
    Optional<TimeTerm> time = features.time();
    warning = time.map(own -> own.domain().warning()).orElse(null);
    from = time.map(own -> features.start(own) + own.firstOld()).orElse(0);
    to = time.map(own -> features.start(own) + own.missing()).orElse(0);
  }

  public void check(Features row) {
    if (warning == null || warned) {
      return;
    }
    int found = Arrays.binarySearch(row.indices(), from);
    int next = found >= 0 ? found : -found - 1;
    if (next < row.indices().length && row.indices()[next] < to) {
      warned = true;
      System.getLogger("prestoml").log(System.Logger.Level.WARNING, warning);
    }
  }
}
