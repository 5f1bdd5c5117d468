package prestoml.distributed;

import java.util.Iterator;
import java.util.function.Function;
import prestoml.likelihood.BadInputException;
import prestoml.likelihood.Block;

/** Lazy views of iterators. */
public final class Iterators {
  private Iterators() {}

  public static <A, B> Iterator<B> map(Iterator<A> source, Function<A, B> function) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return source.hasNext();
      }

      @Override
      public B next() {
        return function.apply(source.next());
      }
    };
  }

  /**
   * Passes cached blocks through, and fails at their end unless they are the ones first counted.
   */
  static Iterator<Object[]> verified(Iterator<Object[]> blocks, long fingerprint) {
    return new Iterator<>() {
      private long seen;

      @Override
      public boolean hasNext() {
        boolean more = blocks.hasNext();
        if (!more && seen != fingerprint) {
          throw BadInputException.changed();
        }
        return more;
      }

      @Override
      public Object[] next() {
        Object[] block = blocks.next();
        seen += Block.fromArrays(block).fingerprint();
        return block;
      }
    };
  }
}
