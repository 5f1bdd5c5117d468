package prestoml.spark.sql;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import prestoml.blocks.Fingerprint;
import prestoml.util.Hashing;

/**
 * Three keys that put rows of any types in one order. When Spark computes an aggregate again, a
 * number's last digits and an array's order may change. That changes only the last key, which
 * matters only between rows that are all but equal.
 */
public final class RowHash {
  /** Leaves a number about three digits, in steps that begin at no round number. */
  private static final int DROPPED_BITS = 20;

  private static final long OFFSET = 400_521;

  private long rough;
  private long digits;
  private long exact;

  private RowHash() {}

  /** A hash with the numbers rounded, a sum that moves smoothly with them, and an exact hash. */
  public static long[] of(Row row, StructType schema, long seed) {
    RowHash hash = new RowHash();
    hash.add(row, schema, 1, 1);
    return new long[] {Hashing.mix(hash.rough + Hashing.mix(seed)), hash.digits, hash.exact};
  }

  /** An array's elements share their {@code field}, and each has its own {@code place}. */
  private void add(Object cell, DataType type, long field, long place) {
    if (cell == null) {
      return;
    }
    if (type instanceof StructType struct) {
      for (int i = 0; i < struct.size(); i++) {
        add(((Row) cell).get(i), struct.fields()[i].dataType(), inner(field, i), inner(place, i));
      }
    } else if (type instanceof ArrayType array) {
      List<Object> elements = RowFactory.create(cell).getList(0);
      int i = 0;
      for (Object element : elements) {
        add(element, array.elementType(), field, inner(place, i++));
      }
    } else if (type instanceof MapType map) {
      RowFactory.create(cell)
          .getJavaMap(0)
          .forEach(
              (key, value) ->
                  add(value, map.valueType(), inner(field, plain(key)), inner(place, plain(key))));
    } else if (cell instanceof Vector vector) {
      add(vector, field, place);
    } else if (cell instanceof Double || cell instanceof Float) {
      add(((Number) cell).doubleValue(), field, place);
    } else {
      long hash = plain(cell);
      rough += inner(field, hash);
      exact += inner(place, hash);
    }
  }

  /** A dense vector and its sparse twin agree. */
  private void add(Vector vector, long field, long place) {
    int[] indices = vector instanceof SparseVector sparse ? sparse.indices() : null;
    double[] values = vector instanceof SparseVector sparse ? sparse.values() : vector.toArray();
    for (int i = 0; i < values.length; i++) {
      int index = indices == null ? i : indices[i];
      if (values[i] != 0) {
        add(values[i], inner(field, index), inner(place, index));
      }
    }
  }

  private void add(double value, long field, long place) {
    long rounded = (Fingerprint.level(value) + OFFSET) >> DROPPED_BITS;
    rough += rounded == 0 ? 0 : inner(field, rounded);
    digits += Fingerprint.of(field, value);
    exact += inner(place, Double.doubleToLongBits(value));
  }

  private static long inner(long outer, long value) {
    return Hashing.mix(outer + 0x9E3779B97F4A7C15L * (value + 1));
  }

  private static long plain(Object cell) {
    if (cell instanceof Long || cell instanceof Integer) {
      return ((Number) cell).longValue();
    }
    if (cell instanceof java.sql.Timestamp time) {
      // Its own text would depend on the executor's time zone.
      return Hashing.mix(time.toInstant().toString());
    }
    return Hashing.mix(cell instanceof byte[] bytes ? Arrays.toString(bytes) : cell.toString());
  }
}
