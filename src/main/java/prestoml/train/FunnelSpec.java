package prestoml.train;

import prestoml.data.FeatureChoice;
import prestoml.data.label.OutcomeColumns;

/**
 * All that the user said about a fit, as plain values. The columns are named as the table spells
 * them.
 *
 * @param forgettingFactor in a refresh, the share of the earlier rows' weight that stays
 */
public record FunnelSpec(OutcomeColumns outcome, FeatureChoice features, double forgettingFactor) {}
