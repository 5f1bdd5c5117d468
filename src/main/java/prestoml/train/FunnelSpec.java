package prestoml.train;

import java.util.LinkedHashMap;
import java.util.Map;
import prestoml.data.FeatureChoice;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.label.OutcomeColumns;

/**
 * All that the user said about a fit, as plain values. The columns are named as the table spells
 * them.
 *
 * @param forgettingFactor in a refresh, the share of the earlier rows' weight that stays
 */
public record FunnelSpec(OutcomeColumns outcome, FeatureChoice features, double forgettingFactor) {
  /**
   * With further columns that are no features, such as folds. The outcome and the weight may serve
   * as one too.
   */
  public FunnelSpec reserving(Map<String, Role> others) {
    Map<String, Role> roles = new LinkedHashMap<>(features.reserved());
    others.forEach(
        (column, role) -> {
          if (!outcome.roles().containsKey(column)) {
            role.give(column, roles);
          }
        });
    return new FunnelSpec(
        outcome, features.withReserved(roles).checked(OptionName::flag), forgettingFactor);
  }
}
