package prestoml.testing;

import java.nio.charset.StandardCharsets;
import java.util.Set;
import org.apache.spark.SparkEnv;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.BroadcastBlockId;

/** Looks into Spark's block manager for what a fit left there. */
public final class Leftovers {
  private Leftovers() {}

  /**
   * The ids of the cached RDDs. Spark holds them weakly, so one that an earlier test cached can go
   * at any collection: assert that none was added, never that the set is the same.
   */
  public static Set<Integer> cached() {
    return Set.copyOf(Sparks.context().getPersistentRDDs().keySet());
  }

  /**
   * How many of the library's broadcasts are still stored, once their removal has had time to land.
   */
  public static long broadcasts() throws InterruptedException {
    for (int wait = 0; wait < 50 && count() > 0; wait++) {
      Thread.sleep(100);
    }
    return count();
  }

  private static long count() {
    BlockManager manager = SparkEnv.get().blockManager();
    var ids =
        manager
            .getMatchingBlockIds(
                id -> id instanceof BroadcastBlockId broadcast && broadcast.field().isEmpty())
            .iterator();
    long count = 0;
    while (ids.hasNext()) {
      BlockId id = ids.next();
      var stored = manager.getLocalValues(id);
      for (var values = stored.isDefined() ? stored.get().data() : null;
          values != null && values.hasNext(); ) {
        // Ours are the serialized forms of a pass's requests and of the column layout.
        if (values.next() instanceof byte[] bytes
            && new String(bytes, 0, Math.min(60, bytes.length), StandardCharsets.ISO_8859_1)
                .matches("(?s).{8}(\\[L)?prestoml\\.blocks.*")) {
          count++;
        }
      }
    }
    return count;
  }
}
