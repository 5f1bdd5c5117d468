package prestoml.spark.exec;

import java.io.Serializable;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Brings arrays from tasks to the driver. Spark copies a result several times on its way, and a
 * wide pass returns tens of megabytes. So a task that runs in the driver's JVM leaves its array
 * here, and returns only a number.
 */
final class Mailbox implements Serializable, AutoCloseable {
  /** Any other JVM has none of them, nor has a task that loaded this class for itself. */
  private static final Map<UUID, Map<Long, double[]>> OPEN = new ConcurrentHashMap<>();

  private static final AtomicLong TICKETS = new AtomicLong();

  private final UUID address = UUID.randomUUID();

  Mailbox() {
    OPEN.put(address, new ConcurrentHashMap<>());
  }

  /** What a task returns for an array that it no longer uses: a ticket, or else the bytes. */
  Object post(double[] values) {
    Map<Long, double[]> letters = OPEN.get(address);
    if (letters == null) {
      return Bytes.ofDoubles(values);
    }
    long ticket = TICKETS.incrementAndGet();
    letters.put(ticket, values);
    return ticket;
  }

  /** On the driver, the array for which a task returned this. */
  double[] take(Object posted) {
    return posted instanceof Long ticket
        ? OPEN.get(address).remove(ticket)
        : Bytes.doubles((byte[]) posted);
  }

  /** Drops whatever failed or repeated tasks have left. */
  @Override
  public void close() {
    OPEN.remove(address);
  }
}
