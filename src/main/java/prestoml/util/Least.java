package prestoml.util;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Picks a few items from very many, without sorting them all. Each item may pass all that are kept.
 */
public final class Least {
  private Least() {}

  /** As {@code items.sorted(order).limit(count)}. */
  public static <T> List<T> of(Stream<T> items, Comparator<? super T> order, int count) {
    List<T> kept = new ArrayList<>();
    items.forEachOrdered(
        item -> {
          int place = kept.size();
          while (place > 0 && order.compare(item, kept.get(place - 1)) < 0) {
            place--;
          }
          kept.add(place, item);
          if (kept.size() > count) {
            kept.remove(count);
          }
        });
    return kept;
  }
}
