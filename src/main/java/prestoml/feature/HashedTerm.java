package prestoml.feature;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.parse.CellSource;
import prestoml.parse.LevelSource;
import prestoml.util.Checks;
import prestoml.util.Features;
import prestoml.util.Hashing;

/** Columns of many levels that share some buckets, as they would under Spark's FeatureHasher. */
public record HashedTerm(List<LevelSource> sources, int size) implements Term {
  public HashedTerm {
    sources = List.copyOf(sources);
    Checks.require(size > 0 && !sources.isEmpty(), "the number of buckets is out of range");
  }

  /** The name under which a column's levels are hashed, as {@code name=level}. */
  public static String hashName(int column) {
    return "prestoml_hashed_" + column;
  }

  @Override
  public String name() {
    return "(hashed)";
  }

  @Override
  public List<CellSource> inputs() {
    return List.copyOf(sources);
  }

  @Override
  public String featureName(int position) {
    return name() + "#" + position;
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    int[] buckets = new int[values.length];
    for (int i = 0; i < buckets.length; i++) {
      byte[] text = (hashName(i) + "=" + values[i]).getBytes(StandardCharsets.UTF_8);
      buckets[i] = Math.floorMod(Hashing.murmur3(text), size);
    }
    Arrays.sort(buckets);
    for (int bucket : buckets) {
      out.add(start + bucket, 1);
    }
  }

  @Override
  public Node collapse(double[] coefficients) {
    return new Node.Sum(
        0,
        IntStream.range(0, sources.size())
            .<Node>mapToObj(i -> new Node.Hash(sources.get(i), hashName(i) + "=", coefficients))
            .toList());
  }
}
