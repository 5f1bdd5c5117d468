package prestoml.spark.sql;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.testing.Sparks;

class SamplingTest {
  @Test
  void identicalRowsAreKeptAtTheShare() {
    Dataset<Row> rows = Sparks.session().range(0, 4000, 1, 3).selectExpr("id % 4 as kind");
    assertThat(
            Sampling.keep(rows, col("kind").gt(0), 0.125, 1)
                .groupBy("kind")
                .count()
                .sort("kind")
                .collectAsList())
        .extracting(row -> row.getLong(1))
        .containsExactly(1000L, 125L, 125L, 125L);
  }

  private static List<Long> sample(int partitions, String noise, String list, long seed) {
    Dataset<Row> rows =
        Sparks.session()
            .range(0, 2000, 1, partitions)
            .selectExpr(
                "id",
                "named_struct('mean', id % 7 / 4 - 1 + " + noise + ") as s",
                list + " as tags",
                "map('k', id % 3) as m",
                "timestamp_seconds(id) as at",
                "1 as twin",
                "2 as twin");
    return Sampling.keep(rows, lit(true), 0.2, seed).sort("id").collectAsList().stream()
        .map(row -> row.getLong(0))
        .toList();
  }

  @Test
  void theSeedDecidesAndNeitherPartitionsNorLastDigitsNorAListsOrder() {
    List<Long> expected = sample(1, "0", "array(id, 5)", 1);
    // Four standard deviations of a binomial count.
    assertThat(expected.size()).isBetween(400 - 72, 400 + 72);
    assertThat(sample(5, "(id % 3 - 1) * 2e-16", "array(5, id)", 1)).isEqualTo(expected);
    assertThat(sample(1, "0", "array(id, 5)", 2)).isNotEqualTo(expected);
  }
}
