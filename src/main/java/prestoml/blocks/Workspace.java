package prestoml.blocks;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What the aggregators of one task have in common, so that they work it out once. For use by one
 * thread.
 */
public final class Workspace {
  private final Map<Object, Object> shared = new HashMap<>();

  /** What was made for an equal key, or else a new one. */
  public <T> T get(Object key, Class<T> type, Supplier<T> make) {
    return type.cast(shared.computeIfAbsent(key, unused -> make.get()));
  }
}
