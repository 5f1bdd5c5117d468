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

  /**
   * {@code megabytes} is the most heap in use after any collection, less what was in use before.
   */
  record Reading<T>(T result, double seconds, long megabytes) {}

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
    PEAK.set(before);
    long start = System.nanoTime();
    T result = work.get();
    return new Reading<>(result, (System.nanoTime() - start) / 1e9, (PEAK.get() - before) >> 20);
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
