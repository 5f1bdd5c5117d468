package prestoml.util;

import java.util.Arrays;

/**
 * A vector with its indices in rising order, and its row's offset. Only a dense cell has null
 * indices.
 */
public record Features(int size, int[] indices, double[] values, double offset) {
  public Features(int size, int[] indices, double[] values) {
    this(size, indices, values, 0);
  }

  /** Sets one feature to 1. */
  public static Features indicator(int size, int index) {
    return new Features(size, new int[] {index}, new double[] {1});
  }

  public double get(int index) {
    int at = indices == null ? index : Arrays.binarySearch(indices, index);
    return at < 0 ? 0 : values[at];
  }

  /** The sum of the products with {@code weights}, from {@code start} on. */
  public double dot(double[] weights, int start) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += weights[start + (indices == null ? i : indices[i])] * values[i];
    }
    return sum;
  }

  /** Gathers the nonzero entries of a vector, in rising order. */
  public static final class Builder {
    private int[] indices;
    private double[] values;
    private int count;

    public Builder(int expected) {
      indices = new int[expected + 1];
      values = new double[expected + 1];
    }

    /** Adds to the entry, which may be the last one again. */
    public void add(int index, double value) {
      if (count > 0 && indices[count - 1] == index) {
        values[count - 1] += value;
      } else if (value != 0) {
        if (count == indices.length) {
          indices = Arrays.copyOf(indices, 2 * count);
          values = Arrays.copyOf(values, 2 * count);
        }
        indices[count] = index;
        values[count++] = value;
      }
    }

    public double get(int index) {
      int at = Arrays.binarySearch(indices, 0, count, index);
      return at < 0 ? 0 : values[at];
    }

    public Features build(int size) {
      return build(size, 0);
    }

    public Features build(int size, double offset) {
      return new Features(
          size, Arrays.copyOf(indices, count), Arrays.copyOf(values, count), offset);
    }
  }
}
