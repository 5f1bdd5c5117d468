package prestoml.blocks;

/**
 * Some rows, grouped by stage.
 *
 * @param stageStarts stage s holds the rows from {@code stageStarts[s]} up to {@code stageStarts[s
 *     + 1]}; stages past the block's deepest are left off
 * @param weights null when all are 1
 * @param keys a hash of each row's features, kept only until folds are dealt; else null
 * @param folds each row's fold, or the first of them for a count; null when not tuning
 * @param numFeatures the length of the user's vectors
 * @param fingerprint a hash of the original rows that can be summed in any order
 */
public record Block(
    int[] stageStarts,
    Rows rows,
    double[] weights,
    long[] keys,
    byte[] folds,
    int numFeatures,
    long fingerprint) {
  /** The number of rows. */
  public int size() {
    return stageStarts[stages()];
  }

  /** One more than the deepest stage in the block. */
  public int stages() {
    return stageStarts.length - 1;
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  /** The block in the numbering and origin of {@code columns}, with its final folds. */
  public Block recode(Columns columns, byte[] dealt) {
    return new Block(
        stageStarts, rows.recode(columns), weights, null, dealt, numFeatures, fingerprint);
  }

  /** The bytes that the block's arrays take, at most. */
  long bytes() {
    return (rows instanceof DenseRows ? 8L : 12L) * rows.valueCount() + 21L * size();
  }

  /** The block as primitive arrays only, which any serializer takes without registration. */
  public Object[] toArrays() {
    long[] header = {numFeatures, fingerprint};
    if (rows instanceof SparseRows sparse) {
      return new Object[] {
        header,
        stageStarts,
        weights,
        keys,
        folds,
        sparse.values(),
        sparse.starts(),
        sparse.indices(),
        sparse.counts()
      };
    }
    return new Object[] {
      header, stageStarts, weights, keys, folds, ((DenseRows) rows).values(), null, null, null
    };
  }

  /** The inverse of {@link #toArrays}; copies nothing. */
  public static Block fromArrays(Object[] arrays) {
    long[] header = (long[]) arrays[0];
    double[] values = (double[]) arrays[5];
    Rows rows =
        arrays[6] == null
            ? new DenseRows((int) header[0], values)
            : new SparseRows((int[]) arrays[6], (int[]) arrays[7], values, (byte[]) arrays[8]);
    return new Block(
        (int[]) arrays[1],
        rows,
        (double[]) arrays[2],
        (long[]) arrays[3],
        (byte[]) arrays[4],
        (int) header[0],
        header[1]);
  }
}
