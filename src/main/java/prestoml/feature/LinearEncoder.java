package prestoml.feature;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import prestoml.parse.LevelSource;
import prestoml.util.Features;
import prestoml.util.Hashing;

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
          Math.floorMod(Hashing.murmur3(term.getBytes(StandardCharsets.UTF_8)), encoding.buckets());
    }
    Arrays.sort(buckets);
    for (int bucket : buckets) {
      features.add(firstBucket + bucket, 1);
    }
    return features.build(
        size(), encoding.offset() == null ? 0 : encoding.offset().readOffset(cells.apply(cell)));
  }
}
