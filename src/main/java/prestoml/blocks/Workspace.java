package prestoml.blocks;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What the aggregators of one task have in common, so that they work it out once. For use by one
 * thread.
 */
public final class Workspace {
  private final Map<Object, Function<Block, ?>> shared = new HashMap<>();

  /**
   * The function that was made for an equal key, or else a new one. It is {@link #memoized}, so no
   * caller may change its result.
   */
  @SuppressWarnings("unchecked")
  public <T> Function<Block, T> get(Object key, Supplier<Function<Block, T>> make) {
    return (Function<Block, T>) shared.computeIfAbsent(key, unused -> memoized(make.get()));
  }

  /** The same function, which keeps its result for the latest block. */
  @SuppressWarnings("ReferenceEquality")
  public static <T> Function<Block, T> memoized(Function<Block, T> function) {
    return new Function<>() {
      private Block latest;
      private T result;

      @Override
      public T apply(Block block) {
        if (block != latest) {
          result = function.apply(block);
          latest = block;
        }
        return result;
      }
    };
  }
}
