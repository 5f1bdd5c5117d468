package prestoml.model;

import java.util.List;
import java.util.Optional;
import prestoml.feature.Node;
import prestoml.parse.NumberSource;

/**
 * A model as exporters see it. At each boundary, add any offset to the sum and take the link's
 * log-odds; with variances, take {@link LogisticNormal#meanLogOdds}; sort those into falling order;
 * their sigmoids are the reach probabilities.
 *
 * @param boundaries each has the intercept as its constant
 */
public record ScoringGraph(
    List<String> stages,
    List<Node.Sum> boundaries,
    Optional<List<Node.Sum>> variances,
    Optional<NumberSource> offset,
    Link link) {}
