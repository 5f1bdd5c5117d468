package prestoml.blocks;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToLongBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import prestoml.util.BadInputException;
import prestoml.util.Hashing;

/**
 * Deals events into folds, stratified by stage and independent of partitioning and row order.
 *
 * <p>All events are put in one order, by stage and then by a seeded hash of their {@link RowKeys},
 * and go round the folds in turn. Identical rows, and the events of one count, are neighbours in
 * that order, so they spread evenly. Only 8 bytes for each distinct row travel: a partition {@link
 * #ask}s the desks, each of which looks after a range of hashes, where its rows fall; the desks
 * {@link #answer}; and the partition {@link #hand}s out the folds.
 *
 * <p>A ticket is a long that holds the stage, 48 bits of hash, and in its low byte a number of
 * events modulo the number of folds (going out) or a first fold (coming back). A message is a
 * long[] that starts with the partition's index.
 */
public final class FoldAssigner implements Serializable {
  private static final int HASH_BITS = 48;
  private static final long LOW_BYTE = 0xFF;

  private final RowKeys keys;
  private final int numFolds;
  private final long seed;
  private final double[] eventWeights;
  private final double[] heaviest;

  public FoldAssigner(Census census, ColumnStats stats, int numFolds, long seed) {
    keys = RowKeys.of(stats);
    this.numFolds = numFolds;
    this.seed = Hashing.mix(seed);
    this.eventWeights = census.eventWeights();
    this.heaviest = IntStream.range(0, census.stages()).mapToDouble(census::heaviest).toArray();
  }

  /**
   * One message for each desk: the partition, then for each stage how many of the partition's
   * events precede the desk's range, then the tickets in that range.
   */
  public List<long[]> ask(Iterator<Block> blocks, int partition, int desks) {
    LongStream.Builder all = LongStream.builder();
    ToLongBiFunction<Block, Integer> hasher = keys.hasher();
    while (blocks.hasNext()) {
      Block block = blocks.next();
      for (int stage = 0; stage < block.stages(); stage++) {
        for (int row = block.from(stage); row < block.to(stage); row++) {
          all.add(key(hasher, block, stage, row) | events(block, stage, row));
        }
      }
    }
    long[] tickets = mergeEqualKeys(all.build().toArray());
    int stages = eventWeights.length;
    long[][] headers = new long[desks][1 + stages];
    LongStream.Builder[] bodies = new LongStream.Builder[desks];
    Arrays.setAll(bodies, desk -> LongStream.builder());
    long before = 0;
    int next = 0;
    for (int stage = 0; stage < stages; stage++) {
      for (int desk = 0; desk < desks; desk++) {
        headers[desk][0] = partition;
        headers[desk][1 + stage] = before;
        for (;
            next < tickets.length
                && stageOf(tickets[next]) == stage
                && deskOf(tickets[next], desks) == desk;
            next++) {
          bodies[desk].add(tickets[next]);
          before += tickets[next] & LOW_BYTE;
        }
      }
    }
    return IntStream.range(0, desks)
        .mapToObj(
            desk -> LongStream.concat(Arrays.stream(headers[desk]), bodies[desk].build()).toArray())
        .toList();
  }

  /**
   * A desk's reply to each of its messages: the partition, then its tickets with their first folds.
   */
  public List<long[]> answer(List<long[]> messages) {
    int header = 1 + eventWeights.length;
    long[] before = new long[eventWeights.length];
    for (long[] message : messages) {
      Arrays.setAll(before, stage -> before[stage] + message[1 + stage]);
    }
    long[] table =
        mergeEqualKeys(
            messages.stream()
                .flatMapToLong(message -> Arrays.stream(message, header, message.length))
                .toArray());
    for (int i = 0; i < table.length; i++) {
      int stage = stageOf(table[i]);
      long events = table[i] & LOW_BYTE;
      table[i] = (table[i] & ~LOW_BYTE) | (before[stage] % numFolds);
      before[stage] += events;
    }
    List<long[]> replies = new ArrayList<>();
    for (long[] message : messages.stream().sorted(Comparator.comparingLong(m -> m[0])).toList()) {
      long[] reply = new long[1 + message.length - header];
      reply[0] = message[0];
      for (int i = header; i < message.length; i++) {
        long key = message[i] & ~LOW_BYTE;
        reply[1 + i - header] = key | take(table, key, message[i] & LOW_BYTE);
      }
      replies.add(reply);
    }
    return replies;
  }

  /**
   * From a partition's replies, a function that gives a block its folds. It must see each of the
   * partition's blocks exactly once.
   */
  public UnaryOperator<Block> hand(List<long[]> replies) {
    long[] table =
        replies.stream().flatMapToLong(reply -> Arrays.stream(reply, 1, reply.length)).toArray();
    Arrays.sort(table);
    ToLongBiFunction<Block, Integer> hasher = keys.hasher();
    return block -> {
      byte[] folds = new byte[block.size()];
      long fingerprint = block.fingerprint();
      for (int stage = 0; stage < block.stages(); stage++) {
        for (int row = block.from(stage); row < block.to(stage); row++) {
          long key = key(hasher, block, stage, row);
          long events = events(block, stage, row);
          long fold = take(table, key, events);
          folds[row] = (byte) fold;
          // These terms cancel between rows with one key, in whatever order they take their turns.
          fingerprint += Hashing.mix(key | ((fold + events) % numFolds)) - Hashing.mix(key | fold);
        }
      }
      return new Block(
          block.stageStarts(),
          block.rows(),
          block.weights(),
          block.offsets(),
          folds,
          block.numFeatures(),
          fingerprint,
          block.counted());
    };
  }

  /** The key's next fold, which then moves on by {@code events}. */
  private long take(long[] table, long key, long events) {
    int found = Arrays.binarySearch(table, key);
    int at = found < 0 ? -found - 1 : found;
    if (at == table.length || (table[at] & ~LOW_BYTE) != key) {
      throw BadInputException.changed();
    }
    long fold = table[at] & LOW_BYTE;
    table[at] = key | ((fold + events) % numFolds);
    return fold;
  }

  private long[] mergeEqualKeys(long[] tickets) {
    Arrays.sort(tickets);
    int size = 0;
    for (long ticket : tickets) {
      long key = ticket & ~LOW_BYTE;
      if (size > 0 && (tickets[size - 1] & ~LOW_BYTE) == key) {
        tickets[size - 1] =
            key | (((tickets[size - 1] & LOW_BYTE) + (ticket & LOW_BYTE)) % numFolds);
      } else {
        tickets[size++] = ticket;
      }
    }
    return Arrays.copyOf(tickets, size);
  }

  private long key(ToLongBiFunction<Block, Integer> hasher, Block block, int stage, int row) {
    if (stage >= eventWeights.length) {
      throw BadInputException.changed();
    }
    // Rows that are held out whole are interchangeable only if their weights are equal too.
    long weight =
        eventWeights[stage] > 0
            ? 0
            : Float.floatToIntBits((float) (block.weight(row) / heaviest[stage]));
    long hash =
        Hashing.mix(hasher.applyAsLong(block, row) + seed + weight + ((long) stage << 32))
            >>> (Long.SIZE - HASH_BITS);
    return (((long) stage << HASH_BITS) | hash) << Byte.SIZE;
  }

  private long events(Block block, int stage, int row) {
    return eventWeights[stage] == 0
        ? 1
        : (long) (block.weight(row) / eventWeights[stage]) % numFolds;
  }

  private static int stageOf(long ticket) {
    return (int) (ticket >>> (HASH_BITS + Byte.SIZE));
  }

  private static int deskOf(long ticket, int desks) {
    return (int) ((((ticket << Byte.SIZE) >>> 40) * desks) >>> 24);
  }
}
