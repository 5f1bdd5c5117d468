package prestoml.scoring;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Applies an {@link Encoding} to one record, as the saved pipeline's Spark stages do to a table.
 */
final class RecordEncoder {
  private final Encoding encoding;
  private final List<Map<String, Integer>> indicators = new ArrayList<>();
  private final int numericSize;
  private final int firstBucket;

  /** A sparse vector; an index may occur twice. */
  record Features(int[] indices, double[] values) {}

  RecordEncoder(Encoding encoding) {
    this.encoding = encoding;
    numericSize = encoding.numericSize();
    int next = numericSize;
    for (Encoding.Category category : encoding.categories()) {
      Map<String, Integer> indexOf = new HashMap<>();
      for (String level : category.levels()) {
        indexOf.put(level, next++);
      }
      indicators.add(indexOf);
    }
    firstBucket = next;
  }

  Features encode(Map<String, ?> record) {
    int[] indices = new int[numericSize + indicators.size() + encoding.hashed().size()];
    double[] values = new double[indices.length];
    encoding.encodeNumbers(i -> cell(record, encoding.numbers().get(i).column()), values);
    int at = 0;
    for (; at < numericSize; at++) {
      indices[at] = at;
    }
    for (int i = 0; i < indicators.size(); i++, at++) {
      Integer index =
          indicators.get(i).get(Cells.level(cell(record, encoding.categories().get(i).column())));
      if (index != null) {
        indices[at] = index;
        values[at] = 1;
      }
    }
    for (int i = 0; i < encoding.hashed().size(); i++, at++) {
      String term =
          Encoding.hashName(i) + "=" + Cells.level(cell(record, encoding.hashed().get(i)));
      indices[at] =
          firstBucket
              + Math.floorMod(murmur3(term.getBytes(StandardCharsets.UTF_8)), encoding.buckets());
      values[at] = 1;
    }
    return new Features(indices, values);
  }

  private static Object cell(Map<String, ?> record, String column) {
    Object cell = record.get(column);
    if (cell == null && !record.containsKey(column)) {
      throw new IllegalArgumentException(
          "The record has no entry for column '" + column + "'. Give null for a missing value.");
    }
    return cell;
  }

  /** MurmurHash3 (x86, 32 bits) with seed 42, which is what Spark's FeatureHasher uses. */
  private static int murmur3(byte[] bytes) {
    int hash = 42;
    for (int start = 0; start < bytes.length; start += 4) {
      int length = Math.min(4, bytes.length - start);
      int word = 0;
      for (int i = 0; i < length; i++) {
        word |= (bytes[start + i] & 0xFF) << (8 * i);
      }
      hash ^= Integer.rotateLeft(word * 0xCC9E2D51, 15) * 0x1B873593;
      if (length == 4) {
        hash = Integer.rotateLeft(hash, 13) * 5 + 0xE6546B64;
      }
    }
    hash ^= bytes.length;
    hash = (hash ^ (hash >>> 16)) * 0x85EBCA6B;
    hash = (hash ^ (hash >>> 13)) * 0xC2B2AE35;
    return hash ^ (hash >>> 16);
  }
}
