package prestoml.spark.exec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Collections;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.blocks.TaskMemory;
import prestoml.testing.Sparks;

class CheckedCacheTest {
  private static final CheckedCache.Kind TEN_ROWS =
      new CheckedCache.Kind("test", piece -> Tally.of(10, 0, 1));

  private static CheckedCache pieces(int count, int partitions) {
    return CheckedCache.fill(
        TEN_ROWS,
        Sparks.context()
            .parallelize(Collections.nCopies(count, 0), partitions)
            .map(unused -> new Object[] {new double[10]}),
        false);
  }

  private static List<Integer> sizes(JavaRDD<Object[]> rdd) {
    return rdd.glom().map(List::size).collect();
  }

  @Test
  void packedArraysComeBackAsTheyWere() {
    Object[] arrays = {
      new byte[] {1, -2, 3},
      null,
      new Object[] {new char[] {'a'}, new int[0]},
      new long[] {-1},
      new double[] {0.1, -0.0}
    };
    assertThat(Arrays.deepEquals(Packing.unpack(Packing.pack(arrays)), arrays)).isTrue();
  }

  @Test
  void noPartitionKeepsMoreRowsThanItMay() {
    try (CheckedCache spread = pieces(60, 2).balanced(100, TaskMemory.AMPLE)) {
      assertThat(sizes(spread.rdd())).allMatch(size -> size <= 10);
      assertThat(spread.total().rows()).isEqualTo(600);
    }
  }

  @Test
  void smallPartitionsShareATask() {
    try (CheckedCache many = pieces(12, 12)) {
      assertThat(sizes(many.rdd(4))).containsExactly(3, 3, 3, 3);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {260, 300, 1000, 2500})
  void bundlesFor200CoresAreEvenAndStayOnOneExecutor(int partitions) {
    List<CheckedCache.Part> parts =
        IntStream.range(0, partitions)
            .mapToObj(
                i -> new CheckedCache.Part(Tally.of(1, 1, 1).sized(1000), "executor " + i % 10))
            .toList();
    int[][] bundles = Bundles.of(parts, 200).members();
    IntSummaryStatistics sizes =
        Arrays.stream(bundles).mapToInt(bundle -> bundle.length).summaryStatistics();
    assertThat(bundles.length).isLessThanOrEqualTo(200);
    assertThat((double) sizes.getMax()).isLessThan(1.1 * sizes.getAverage());
    assertThat(Arrays.stream(bundles).flatMapToInt(Arrays::stream).sorted().toArray())
        .isEqualTo(IntStream.range(0, partitions).toArray());
    assertThat(List.of(bundles))
        .allMatch(bundle -> Arrays.stream(bundle).allMatch(i -> i % 10 == bundle[0] % 10));
  }
}
