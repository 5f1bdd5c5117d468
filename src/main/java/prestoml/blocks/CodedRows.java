package prestoml.blocks;

import java.util.Arrays;
import java.util.List;
import prestoml.util.Matrices;

/**
 * Rows that are each a sum of one entry from each of several fields, as a table's are of its
 * columns' features. An entry is multiplied once however many rows share it, and a row takes two
 * bytes a field. Work goes field by field, so that a field's entries stay in the processor's cache.
 *
 * @param fields whose entries are {@link SparseRows}. No two share a column, so a row's squares are
 *     those of its entries
 * @param valueCount as if the rows were written out
 */
record CodedRows(List<FieldRows> fields, long valueCount) implements Rows {
  /** The headers of one field's objects and arrays. */
  private static final int FIELD_BYTES = 160;

  @Override
  public void dots(int row, double[][] coefficients, double[] products) {
    Arrays.fill(products, 0);
    double[] own = new double[products.length];
    for (FieldRows field : fields) {
      field.entries().dots(field.entry(row), coefficients, own);
      Matrices.addTo(products, own);
    }
  }

  @Override
  public void multiply(int from, int to, double[] coefficients, double[] margins) {
    Arrays.fill(margins, from, to, 0);
    for (FieldRows field : fields) {
      double[] products = new double[field.size()];
      field.entries().multiply(0, field.size(), coefficients, products);
      field.addTo(from, to, products, margins);
    }
  }

  @Override
  public void multiplyEach(int rows, double[][] coefficients, double[][] margins) {
    double[][] products = byEntry(coefficients.length);
    for (double[] line : margins) {
      Arrays.fill(line, 0, rows, 0);
    }
    for (FieldRows field : fields) {
      field.entries().multiplyEach(field.size(), coefficients, products);
      for (int k = 0; k < products.length; k++) {
        field.addTo(0, rows, products[k], margins[k]);
      }
    }
  }

  @Override
  public void addScaled(int from, int to, double[] factors, double[] sums, int offset) {
    for (FieldRows field : fields) {
      field.entries().addScaled(0, field.size(), field.totals(from, to, factors), sums, offset);
    }
  }

  @Override
  public void addScaledEach(int rows, double[][] factors, double[] sums, int offset, int stride) {
    double[][] totals = byEntry(factors.length);
    for (FieldRows field : fields) {
      field
          .entries()
          .addScaledEach(field.size(), field.totalsOfEach(factors, totals), sums, offset, stride);
    }
  }

  @Override
  public void addMoments(
      int from, int to, double[] weights, int[] slotOf, double[] first, double[] second) {
    for (FieldRows field : fields) {
      field
          .entries()
          .addMoments(0, field.size(), field.totals(from, to, weights), slotOf, first, second);
    }
  }

  @Override
  public void addMomentsEach(
      int rows, double[][] weights, int[] slotOf, double[][] first, double[][] second) {
    double[][] totals = byEntry(weights.length);
    for (FieldRows field : fields) {
      field
          .entries()
          .addMomentsEach(field.size(), field.totalsOfEach(weights, totals), slotOf, first, second);
    }
  }

  @Override
  public int gather(int row, int[] slotOf, int limit, int[] slots, double[] gathered) {
    int count = 1;
    for (FieldRows field : fields) {
      count = entries(field).append(field.entry(row), slotOf, limit, slots, gathered, count);
    }
    return count;
  }

  @Override
  public void describe(int rows, double[] weights, ColumnMoments.Running moments) {
    for (FieldRows field : fields) {
      double[] counts = field.totals(null);
      entries(field)
          .describe(
              field.size(), counts, weights == null ? counts : field.totals(weights), moments);
    }
  }

  /** So many lines, with room for any field. */
  private double[][] byEntry(int lines) {
    return new double[lines][fields.stream().mapToInt(FieldRows::size).max().orElse(0)];
  }

  private static SparseRows entries(FieldRows field) {
    return (SparseRows) field.entries();
  }

  @Override
  public Rows recode(Columns columns) {
    return new CodedRows(
        fields.stream()
            .map(own -> new FieldRows(own.entries().recode(columns), own.size(), own.codes()))
            .toList(),
        valueCount);
  }

  @Override
  public long bytes() {
    return fields.stream()
        .mapToLong(own -> FIELD_BYTES + own.entries().bytes() + 4L * own.size() + 2L * own.rows())
        .sum();
  }

  @Override
  public Object[] toArrays() {
    return new Object[] {
      fields.stream().map(own -> own.entries().toArrays()).toArray(),
      fields.stream().map(FieldRows::codes).toArray(),
      new long[] {valueCount}
    };
  }

  static CodedRows fromArrays(Object[] arrays) {
    Object[] codes = (Object[]) arrays[1];
    FieldRows[] fields = new FieldRows[codes.length];
    for (int i = 0; i < fields.length; i++) {
      SparseRows entries = SparseRows.fromArrays((Object[]) ((Object[]) arrays[0])[i]);
      fields[i] = new FieldRows(entries, entries.starts().length - 1, (char[]) codes[i]);
    }
    return new CodedRows(List.of(fields), ((long[]) arrays[2])[0]);
  }
}
