package prestoml.benchmark;

import com.sun.management.GarbageCollectionNotificationInfo;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.management.NotificationEmitter;
import javax.management.openmbean.CompositeData;

/** Times work, and watches how far it raises the heap. */
final class Meter {
  private static final AtomicLong PEAK = new AtomicLong();

  static {
    Set<String> heap =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .map(MemoryPoolMXBean::getName)
            .collect(Collectors.toSet());
    ManagementFactory.getGarbageCollectorMXBeans()
        .forEach(
            collector ->
                ((NotificationEmitter) collector)
                    .addNotificationListener(
                        (notification, unused) -> {
                          var after =
                              GarbageCollectionNotificationInfo.from(
                                      (CompositeData) notification.getUserData())
                                  .getGcInfo()
                                  .getMemoryUsageAfterGc();
                          PEAK.accumulateAndGet(
                              heap.stream().mapToLong(pool -> after.get(pool).getUsed()).sum(),
                              Math::max);
                        },
                        null,
                        null));
  }

  private Meter() {}

  /** {@code heap} is the most in use after any collection, less what was in use before. */
  record Reading<T>(T result, double seconds, String heap) {}

  /** The run with the median time. */
  static <T> Reading<T> median(int runs, Supplier<T> work) {
    return IntStream.range(0, runs)
        .mapToObj(run -> once(work))
        .sorted(Comparator.comparingDouble(Reading::seconds))
        .toList()
        .get(runs / 2);
  }

  static <T> Reading<T> once(Supplier<T> work) {
    System.gc();
    long before = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    PEAK.set(0);
    long start = System.nanoTime();
    T result = work.get();
    return new Reading<>(
        result,
        (System.nanoTime() - start) / 1e9,
        PEAK.get() <= before
            ? "unseen, as nothing was collected"
            : "+" + ((PEAK.get() - before) >> 20) + " MB");
  }

  /**
   * The most MB that untimed work holds at once, seen by forcing collections while it runs: in all;
   * and, at the last look, apart from the bytes that {@code cached} reports.
   */
  static long[] live(Runnable work, java.util.function.LongSupplier cached) {
    java.util.function.LongSupplier used =
        () -> {
          System.gc();
          return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
        };
    long before = used.getAsLong();
    long cachedBefore = cached.getAsLong();
    long[] peaks = new long[2];
    var running = java.util.concurrent.CompletableFuture.runAsync(work);
    while (!running.isDone()) {
      long inCache = cached.getAsLong() - cachedBefore;
      long held = used.getAsLong() - before;
      peaks[0] = Math.max(peaks[0], held >> 20);
      // While the cache grows or shrinks, some of its blocks are not yet on its books.
      if (inCache > 0 && inCache == cached.getAsLong() - cachedBefore) {
        peaks[1] = Math.max(0, held - inCache) >> 20;
      }
      java.util.concurrent.locks.LockSupport.parkNanos(400_000_000);
    }
    running.join();
    return peaks;
  }

  /** The median seconds of many short runs, without a collection between them. */
  static double typical(int runs, Runnable work) {
    return IntStream.range(0, runs)
        .mapToDouble(
            run -> {
              long start = System.nanoTime();
              work.run();
              return (System.nanoTime() - start) / 1e9;
            })
        .sorted()
        .toArray()[runs / 2];
  }
}
