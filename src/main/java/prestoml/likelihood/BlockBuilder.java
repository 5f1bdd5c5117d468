package prestoml.likelihood;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/** Packs a stream of rows into blocks. Dense rows stay dense and sparse rows stay sparse. */
public final class BlockBuilder implements Iterator<Block> {
  /** The default size of a block, which leaves room for coefficients in a core's L2 cache. */
  public static final int DEFAULT_BYTES = 384 << 10;

  private final Iterator<Observation> input;
  private final long maxBytes;
  private final boolean keepKeys;
  private final Pending dense = new Pending();
  private final Pending sparse = new Pending();

  /** All rows must have one size. {@code keepKeys} prepares the blocks for {@link Dealer}. */
  public BlockBuilder(Iterator<Observation> input, long maxBytes, boolean keepKeys) {
    this.input = input;
    this.maxBytes = maxBytes;
    this.keepKeys = keepKeys;
  }

  private static final class Pending {
    final List<Observation> rows = new ArrayList<>();
    long bytes;
  }

  @Override
  public boolean hasNext() {
    while (Math.max(dense.bytes, sparse.bytes) < maxBytes && input.hasNext()) {
      Observation row = input.next();
      if (row.weight() > 0) {
        boolean isDense = row.indices() == null && row.size() > 0;
        Pending pending = isDense ? dense : sparse;
        pending.rows.add(row);
        pending.bytes += 8 + (isDense ? 8L : 12L) * row.values().length;
      }
    }
    return dense.bytes + sparse.bytes > 0;
  }

  @Override
  public Block next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    boolean isDense = dense.bytes >= sparse.bytes;
    Pending pending = isDense ? dense : sparse;
    Block block = pack(pending.rows, isDense);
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
    long[] keys = new long[rows.length];
    byte[] folds = new byte[rows.length];
    boolean weighted = false;
    long fingerprint = 0;
    for (int i = 0; i < rows.length; i++) {
      Observation row = rows[i];
      weights[i] = row.weight();
      weighted |= row.weight() != 1;
      keys[i] = row.featureHash();
      folds[i] = (byte) row.fold();
      fingerprint += Observation.mix(keys[i] + 257L * row.stage() + row.fold() + Observation.mix(Double.doubleToRawLongBits(row.weight())));
    }
    return new Block(stageStarts, isDense ? packDense(rows) : packSparse(rows), weighted ? weights : null,
        keepKeys ? keys : null, rows[0].fold() < 0 ? null : folds, rows[0].size(), fingerprint);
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

  private static Rows packSparse(Observation[] rows) {
    int[] starts = new int[rows.length + 1];
    boolean allOnes = true;
    for (int i = 0; i < rows.length; i++) {
      starts[i + 1] = starts[i] + rows[i].values().length;
      for (double value : rows[i].values()) {
        allOnes &= value == 1;
      }
    }
    int[] indices = new int[starts[rows.length]];
    double[] values = allOnes ? null : new double[indices.length];
    for (int i = 0; i < rows.length; i++) {
      int length = rows[i].values().length;
      if (length > 0) {
        System.arraycopy(rows[i].indices(), 0, indices, starts[i], length);
        if (values != null) {
          System.arraycopy(rows[i].values(), 0, values, starts[i], length);
        }
      }
    }
    return new SparseRows(starts, indices, values);
  }
}
