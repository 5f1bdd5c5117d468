package prestoml.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The groups of a layout's features: an amount's lines, its hats and its missing values; a
 * category's levels; a long vector; a pair.
 */
public final class LayoutGroups {
  private final List<PriorGroups.Group> groups = new ArrayList<>();
  private final IntStream.Builder groupOf = IntStream.builder();

  private LayoutGroups() {}

  public static PriorGroups of(Layout layout) {
    LayoutGroups all = new LayoutGroups();
    layout.amounts().forEach(all::add);
    layout.categories().forEach(part -> all.add(part.name(), PriorGroups.Kind.LEVEL, part.size()));
    layout.vectors().forEach(part -> all.add(part.name(), PriorGroups.Kind.GIVEN, part.size()));
    layout.pairs().forEach(part -> all.add(part.name(), PriorGroups.Kind.PAIR, part.size()));
    return new PriorGroups(all.groupOf.build().toArray(), all.groups);
  }

  /** How each part's features occur together. */
  public static List<CovarianceForm> forms(Layout layout) {
    return layout.parts().stream()
        .map(
            part ->
                part instanceof Layout.Category
                    ? CovarianceForm.LEVELS
                    : part instanceof Layout.LongVector
                        ? CovarianceForm.APART
                        : CovarianceForm.DENSE)
        .toList();
  }

  /** Each feature's part. */
  public static int[] partOf(Layout layout) {
    int[] starts = layout.starts();
    int[] partOf = new int[layout.size()];
    IntStream.range(1, starts.length)
        .forEach(part -> Arrays.fill(partOf, starts[part - 1], starts[part], part - 1));
    return partOf;
  }

  private void add(Layout.Amount amount) {
    if (amount.curve().size() == 1) {
      add(amount.name(), PriorGroups.Kind.LEVEL, 1);
    } else if (amount.curve().size() > 1) {
      add(amount.name(), PriorGroups.Kind.LINE, Curve.LINES);
      add(amount.name() + " (curve)", PriorGroups.Kind.CURVE, Curve.HATS);
    }
    if (amount.flagsMissing()) {
      add(amount.featureName(amount.size() - 1), PriorGroups.Kind.LEVEL, 1);
    }
  }

  private void add(String name, PriorGroups.Kind kind, int features) {
    IntStream.range(0, features).forEach(unused -> groupOf.add(groups.size()));
    groups.add(new PriorGroups.Group(name, kind));
  }
}
