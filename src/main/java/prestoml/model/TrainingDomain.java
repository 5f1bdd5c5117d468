package prestoml.model;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.parse.CellSource;
import prestoml.parse.LevelSource;

/**
 * What the paper's model saw in training beyond what its terms keep.
 *
 * @param ranges the lowest and the highest value of each column of numbers
 * @param hashed the levels of the hashed columns; null if there are none
 */
public record TrainingDomain(Map<String, double[]> ranges, LevelFilter hashed) {
  /** For a model that was saved without it. */
  public static final TrainingDomain UNKNOWN = new TrainingDomain(Map.of(), null);

  public TrainingDomain {
    Objects.requireNonNull(ranges);
  }

  /** The terms' own domains, with what this adds to them. */
  public List<Domain> of(FeatureMap features) {
    Map<CellSource, Domain> domains = new LinkedHashMap<>();
    features.domains().forEach(domain -> domains.put(domain.source(), narrowed(domain)));
    LevelFilter filter = hashed;
    for (CellSource input : features.inputs()) {
      if (filter != null && input instanceof LevelSource source) {
        domains.putIfAbsent(
            source,
            new Domain.Levels(source, level -> filter.mightContain(source.column(), level)));
      }
    }
    return List.copyOf(domains.values());
  }

  private Domain narrowed(Domain domain) {
    double[] range = ranges.get(domain.source().column());
    return range != null && domain instanceof Domain.Numbers own
        ? new Domain.Numbers(
            own.source(), range[0], range[1], own.fill(), own.fillName(), own.flagsMissing())
        : domain;
  }
}
