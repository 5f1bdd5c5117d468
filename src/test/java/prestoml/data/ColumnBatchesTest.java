package prestoml.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.parse.Cells;
import prestoml.testing.Leftovers;
import prestoml.testing.Sparks;

class ColumnBatchesTest {
  @Test
  void everyKindOfCellReadsAsItDidBeforeItWasPacked() {
    Dataset<Row> table =
        Sparks.session()
            .range(0, 40, 1, 2)
            .selectExpr(
                "id",
                "id / 7 as ratio",
                "cast(id / 10 as float) as single",
                "cast(id / 4 as decimal(9, 3)) as money",
                "id % 2 = 0 as flag",
                "if(id % 5 = 0, null, concat(' Z\u00fcrich\ud83d\ude00', id % 3)) as city",
                "date_add(date'2020-02-27', cast(id % 4 as int)) as day",
                "cast(id % 3 as tinyint) as small");
    List<List<String>> expected =
        table.collectAsList().stream().map(row -> readings(row.length(), row::get)).toList();
    try (ColumnBatches batches = ColumnBatches.of(table)) {
      int width = batches.columns().size();
      assertThat(batches.cache().rows()).isEqualTo(40);
      assertThat(
              batches
                  .rdd()
                  .flatMap(
                      batch ->
                          IntStream.range(0, batch.rows())
                              .mapToObj(row -> readings(width, column -> batch.cell(row, column)))
                              .iterator())
                  .collect())
          .isEqualTo(expected);
    }
  }

  private static List<String> readings(int width, IntFunction<Object> cells) {
    return IntStream.range(0, width)
        .mapToObj(cells)
        .map(cell -> Cells.level(cell) + " " + Cells.numberOrFlag(cell, false))
        .toList();
  }

  @Test
  void rowsThatComeInOnePieceAreSpreadOverTheCoresAndReleased() {
    Set<Integer> before = Leftovers.cached();
    long rows = 6 * 65_535;
    try (ColumnBatches batches =
        ColumnBatches.of(Sparks.session().range(0, rows, 1, 1).selectExpr("id % 9 as x"))) {
      batches.cache();
      assertThat(
              batches
                  .rdd()
                  .map(ColumnBatch::rows)
                  .glom()
                  .map(part -> part.stream().mapToLong(n -> n).sum())
                  .collect())
          .containsExactly(rows / 2, rows / 2);
    }
    assertThat(Leftovers.cached()).isSubsetOf(before);
  }
}
