package prestoml.scoring;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Applies an {@link Encoding}. */
public final class LinearEncoder implements Encoder {
  private static final long serialVersionUID = 1L;

  private final Encoding encoding;
  private final List<Map<String, Integer>> indicators = new ArrayList<>();
  private final LevelSource[] sources;
  private final int numericSize;
  private final int firstBucket;

  public LinearEncoder(Encoding encoding) {
    this.encoding = encoding;
    sources = encoding.columns().stream().map(encoding::source).toArray(LevelSource[]::new);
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

  @Override
  public List<String> columns() {
    return encoding.columns();
  }

  @Override
  public int size() {
    return firstBucket + encoding.buckets();
  }

  @Override
  public Features encode(IntFunction<Object> cells) {
    int[] buckets = new int[encoding.hashed().size()];
    Features.Builder features =
        new Features.Builder(numericSize + indicators.size() + buckets.length);
    double[] numbers = new double[numericSize];
    encoding.encodeNumbers(cells, numbers);
    for (int j = 0; j < numericSize; j++) {
      features.add(j, numbers[j]);
    }
    int cell = encoding.numbers().size();
    for (Map<String, Integer> indexOf : indicators) {
      Integer index = indexOf.get(sources[cell].level(cells.apply(cell++)));
      if (index != null) {
        features.add(index, 1);
      }
    }
    for (int i = 0; i < buckets.length; i++) {
      String term = Encoding.hashName(i) + "=" + sources[cell].level(cells.apply(cell++));
      buckets[i] =
          Math.floorMod(murmur3(term.getBytes(StandardCharsets.UTF_8)), encoding.buckets());
    }
    Arrays.sort(buckets);
    for (int bucket : buckets) {
      features.add(firstBucket + bucket, 1);
    }
    return features.build(
        size(), encoding.offset() == null ? 0 : encoding.offset().readOffset(cells.apply(cell)));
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
