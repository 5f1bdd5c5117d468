package prestoml.format;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import prestoml.model.Arrivals;
import prestoml.model.Baseline;
import prestoml.model.Bins;

/** A {@link Baseline}. It has {@code edges} or {@code levels}. */
record SavedBaseline(
    double[] edges,
    List<String> levels,
    double weight,
    double rows,
    double missing,
    double[] shares,
    double scatter,
    double rare,
    double[][] arrivals) {
  /** Null if there are none. */
  static Map<String, SavedBaseline> of(Map<String, Baseline> live) {
    Map<String, SavedBaseline> saved = new LinkedHashMap<>();
    live.forEach(
        (name, own) ->
            saved.put(
                name,
                new SavedBaseline(
                    own.bins().edges(),
                    own.bins().levels(),
                    own.weight(),
                    own.rows(),
                    own.missing(),
                    own.shares(),
                    own.scatter(),
                    own.arrivals().rare(),
                    own.arrivals().moments())));
    return saved.isEmpty() ? null : saved;
  }

  static Map<String, Baseline> toLive(Map<String, SavedBaseline> saved) {
    Map<String, Baseline> live = new LinkedHashMap<>();
    if (saved != null) {
      saved.forEach(
          (name, own) ->
              live.put(
                  name,
                  new Baseline(
                      new Bins(own.edges, own.levels),
                      own.weight,
                      own.rows,
                      own.missing,
                      own.shares,
                      own.scatter,
                      new Arrivals(own.rare, own.arrivals))));
    }
    return live;
  }
}
