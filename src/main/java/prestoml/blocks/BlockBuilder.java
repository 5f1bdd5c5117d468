package prestoml.blocks;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/** Packs a stream of rows into blocks. Dense rows stay dense and sparse rows stay sparse. */
public final class BlockBuilder implements Iterator<Block> {
  /** In place of a size, lets the builder choose. */
  public static final long AUTO_SIZE = 0;

  /** A dense block stays in a core's L2 cache while one model after another reads it. */
  private static final long DENSE_BYTES = 384 << 10;

  /**
   * With sparse rows it is a model's gradient that must stay in cache, so each gets a long turn.
   */
  private static final int SPARSE_BYTES = 12 << 20;

  /** What a row takes beside its values while it waits to be packed. */
  private static final long ROW_BYTES = 64;

  private final Iterator<Observation> input;
  private final Pending dense;
  private final Pending sparse;

  /** How many more bytes may go into large sparse blocks. */
  private long allowance;

  /** The size of sparse blocks after that. */
  private final long laterBytes;

  /** All rows must have one size. */
  public BlockBuilder(Iterator<Observation> input, long maxBytes, TaskMemory memory) {
    this.input = input;
    boolean auto = maxBytes == AUTO_SIZE;
    dense = new Pending(auto ? DENSE_BYTES : maxBytes);
    sparse = new Pending(auto ? memory.scaled(SPARSE_BYTES) : maxBytes);
    // A stream that spills blocks holds on to the last hundred, so a long partition gets small
    // ones.
    allowance = memory.bytes() / 16;
    laterBytes =
        Math.min(sparse.maxBytes, auto ? Math.max(DENSE_BYTES, allowance / 100) : maxBytes);
  }

  private static final class Pending {
    final List<Observation> rows = new ArrayList<>();
    long maxBytes;
    long bytes;

    Pending(long maxBytes) {
      this.maxBytes = maxBytes;
    }

    boolean full() {
      return bytes >= maxBytes;
    }
  }

  @Override
  public boolean hasNext() {
    while (!dense.full() && !sparse.full() && input.hasNext()) {
      Observation row = input.next();
      if (row.weight() > 0) {
        boolean isDense = row.indices() == null && row.size() > 0;
        Pending pending = isDense ? dense : sparse;
        pending.rows.add(row);
        pending.bytes += ROW_BYTES + (isDense ? 8L : 12L) * row.values().length;
      }
    }
    return dense.bytes + sparse.bytes > 0;
  }

  @Override
  public Block next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    boolean isDense = dense.bytes > 0 && !sparse.full();
    Pending pending = isDense ? dense : sparse;
    Block block = pack(pending.rows, isDense);
    allowance -= pending.bytes;
    if (allowance <= 0) {
      sparse.maxBytes = laterBytes;
    }
    pending.rows.clear();
    pending.bytes = 0;
    return block;
  }

  private Block pack(List<Observation> arrived, boolean isDense) {
    int[] stageStarts = stageStarts(arrived);
    int[] next = stageStarts.clone();
    Observation[] rows = new Observation[arrived.size()];
    for (Observation row : arrived) {
      rows[next[row.stage()]++] = row;
    }
    double[] weights = new double[rows.length];

    double[] offsets = new double[rows.length];
    byte[] folds = new byte[rows.length];
    boolean weighted = false;
    boolean shifted = false;
    long fingerprint = 0;
    for (int i = 0; i < rows.length; i++) {
      Observation row = rows[i];
      weights[i] = row.weight();
      weighted |= row.weight() != 1;

      offsets[i] = row.offset();
      shifted |= row.offset() != 0;
      folds[i] = (byte) row.fold();
      fingerprint +=
          Fingerprint.ofRow(
              Fingerprint.of(row.indices(), row.values()),
              row.stage(),
              row.fold(),
              row.weight(),
              row.offset());
    }
    return new Block(
        stageStarts,
        isDense ? packDense(rows) : SparseRows.of(rows),
        weighted ? weights : null,
        shifted ? offsets : null,
        rows[0].fold() < 0 ? null : folds,
        rows[0].size(),
        fingerprint,
        BoundaryRange.ALL);
  }

  private static int[] stageStarts(List<Observation> rows) {
    int deepest = 0;
    for (Observation row : rows) {
      deepest = Math.max(deepest, row.stage());
    }
    int[] starts = new int[deepest + 2];
    for (Observation row : rows) {
      starts[row.stage() + 1]++;
    }
    for (int stage = 1; stage < starts.length; stage++) {
      starts[stage] += starts[stage - 1];
    }
    return starts;
  }

  private static Rows packDense(Observation[] rows) {
    int width = rows[0].size();
    double[] values = new double[rows.length * width];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(rows[i].values(), 0, values, i * width, width);
    }
    return new DenseRows(width, values);
  }
}
