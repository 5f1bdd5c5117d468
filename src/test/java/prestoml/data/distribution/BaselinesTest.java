package prestoml.data.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.model.Arrivals;
import prestoml.testing.Sparks;

class BaselinesTest {
  private static Dataset<Row> table(List<Row> rows, String columns) {
    return Sparks.session()
        .createDataFrame(Sparks.context().parallelize(rows, 2), StructType.fromDDL(columns));
  }

  private static Arrivals arrivals(FunnelModel model, String name) {
    return model.fitted().seen().baselines().get(name).arrivals();
  }

  private static Row visit(int day, String level, double weight) {
    return RowFactory.create(
        "2025-03-" + (10 + day),
        level,
        new String[] {"all", level},
        weight,
        (day + level.length()) % 2 == 0);
  }

  /**
   * Each of 12 days has a weight of 10: 4 of an old level, 3 of today's, 2 of yesterday's, and 1
   * that never returns.
   */
  @Test
  void newLevelsAreCountedByTheirWeightAndAge() {
    List<Row> rows = new ArrayList<>(List.of(visit(0, "n11", 0)));
    for (int day = 0; day < 12; day++) {
      rows.add(visit(day, "old", 4));
      rows.add(visit(day, "n" + day, 3));
      rows.add(visit(day, "n" + (day - 1), 2));
      rows.add(visit(day, "solo" + day, 1));
    }
    FunnelModel model =
        new FunnelClassifier()
            .setFlagCols("bought")
            .setWeightCol("w")
            .setTimeCol("day")
            .fit(
                table(
                    rows, "day string, page string, tags array<string>, w double, bought boolean"));
    // A level has half of a row's weight among its two tags.
    for (String column : List.of("page", "tags")) {
      Arrivals arrivals = arrivals(model, column);
      double part = column.equals("page") ? 1 : 0.5;
      // The solos, the first day's yesterday and the last day's today have one row each.
      assertThat(
              new double[] {
                arrivals.rare(),
                arrivals.after(1).mean(),
                arrivals.after(2).mean(),
                arrivals.after(8).mean()
              })
          .containsExactly(
              new double[] {part * (12 + 2 + 3) / 120, part * 0.4, part * 0.6, part * 0.6},
              within(1e-12));
    }
  }

  @Test
  void aWordOfTwoRowsIsRareOnlyWhereOneRowWouldNotKeepIt() {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      String word = "w" + (char) ('a' + i / 20) + (char) ('a' + i / 2 % 10);
      rows.add(
          RowFactory.create(
              i % 2 == 0 ? "buy red cheap " + word : word + " buy red cheap",
              10,
              i % 3,
              i % 3 == 0));
    }
    Dataset<Row> table = table(rows, "query string, seen int, clicks int, clicked boolean");
    FunnelModel ofEvents =
        new FunnelClassifier()
            .setFlagCols("clicked")
            .setTextCols("query")
            .fit(table.drop("seen", "clicks"));
    FunnelModel ofCounts =
        new FunnelClassifier()
            .setCountCols("seen", "clicks")
            .setTextCols("query")
            .fit(table.drop("clicked"));
    assertThat(arrivals(ofEvents, "query (words)").rare()).isCloseTo(0.25, within(1e-12));
    assertThat(arrivals(ofCounts, "query (words)").rare()).isZero();
  }
}
