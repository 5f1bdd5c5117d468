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
 * @param refresh has no part in a first fit
 */
public record FunnelSpec(OutcomeColumns outcome, FeatureChoice features, RefreshOptions refresh) {
  /**
   * How new rows join a model.
   *
   * @param forgettingFactor the share of the earlier rows' weight that stays
   * @param newlyClosed whether a row counts only at the boundaries where the model has not counted
   *     it
   * @param allowRepeats whether rows that the model has seen may count again
   */
  public record RefreshOptions(
      double forgettingFactor, boolean newlyClosed, boolean allowRepeats) {}

  /** For a first fit. */
  public FunnelSpec(OutcomeColumns outcome, FeatureChoice features) {
    this(outcome, features, new RefreshOptions(1, false, false));
  }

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
    return new FunnelSpec(outcome, features.withReserved(roles).checked(OptionName::flag), refresh);
  }
}
