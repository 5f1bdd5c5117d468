package prestoml.feature;

import java.util.Optional;
import java.util.function.BiFunction;
import prestoml.util.Features;

/**
 * How a pair's effect is shown: at the points of its two terms' own grids.
 *
 * @param features the pair's own, from a point of each. Empty for a pair of levels that it has not
 *     seen
 */
public record PairGrid(
    Term first,
    Term second,
    BiFunction<EffectGrid.Point, EffectGrid.Point, Optional<Features>> features) {}
