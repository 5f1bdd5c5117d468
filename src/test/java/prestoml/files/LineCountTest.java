package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.junit.jupiter.api.Test;
import prestoml.testing.Sparks;

class LineCountTest {

  @Test
  void aLineCountsOnceHoweverItsPartitionIsReadAgain() {
    LineCount count = LineCount.of(Sparks.session());
    JavaRDD<Long> lines =
        Sparks.context()
            .parallelize(List.of(1L, 20L, 300L, 4000L), 4)
            .map(
                own -> {
                  count.add(own);
                  return own;
                });
    lines.take(1);
    assertThat(count.value()).isEqualTo(1);
    for (int tasks : new int[] {4, 4, 2, 1}) {
      lines.coalesce(tasks).count();
      assertThat(count.value()).isEqualTo(4321);
    }
  }
}
