package prestoml.metrics;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import prestoml.model.Ranking;
import prestoml.spark.exec.Bytes;
import prestoml.spark.sql.Failures;
import prestoml.util.Matrices;

/**
 * Ranks many sets of predictions in one sort across the cluster. Only each range's sums reach the
 * driver.
 */
final class Rankings {
  /** Each value of {@code cell} is one set. No row may be without weight. */
  static final StructType EVENTS =
      StructType.fromDDL("cell long, prediction double, positive double, negative double");

  private Rankings() {}

  /** By cell, from rows that have the columns of {@link #EVENTS}. */
  static Map<Long, Ranking> of(Dataset<Row> events) {
    Dataset<Row> ties = events.groupBy("cell", "prediction").sum("positive", "negative");
    return Failures.unwrapped(() -> rank(ties.sort("cell", "prediction").javaRDD()));
  }

  private static Map<Long, Ranking> rank(JavaRDD<Row> ties) {
    Map<Long, double[]> totals = new HashMap<>();
    // For each range, the weight of its cells that lies in earlier ranges.
    List<Map<Long, double[]>> below = new ArrayList<>();
    for (byte[] range : ties.mapPartitions(rows -> new Sums(totals(rows)).packed()).collect()) {
      Map<Long, double[]> earlier = new HashMap<>();
      Sums.unpack(range)
          .forEach(
              (cell, own) -> {
                earlier.put(cell, totals.computeIfAbsent(cell, unused -> new double[2]).clone());
                Matrices.addTo(totals.get(cell), own);
              });
      below.add(earlier);
    }
    Map<Long, Ranking> rankings = new HashMap<>();
    totals.forEach((cell, all) -> rankings.put(cell, new Ranking(all[0], all[1], 0, 0)));
    for (byte[] range :
        ties.mapPartitionsWithIndex(
                (index, rows) -> new Sums(ranked(rows, totals, below.get(index))).packed(), false)
            .collect()) {
      Sums.unpack(range).forEach((cell, sums) -> rankings.get(cell).merge(sums));
    }
    return rankings;
  }

  /** The positive and the negative weight of each cell in a range. */
  private static Map<Long, double[]> totals(Iterator<Row> ties) {
    Map<Long, double[]> totals = new HashMap<>();
    ties.forEachRemaining(
        tie -> {
          double[] own = totals.computeIfAbsent(tie.getLong(0), unused -> new double[2]);
          own[0] += tie.getDouble(2);
          own[1] += tie.getDouble(3);
        });
    return totals;
  }

  private static Map<Long, double[]> ranked(
      Iterator<Row> ties, Map<Long, double[]> totals, Map<Long, double[]> below) {
    Map<Long, Ranking> parts = new HashMap<>();
    below.forEach(
        (cell, own) ->
            parts.put(cell, new Ranking(totals.get(cell)[0], totals.get(cell)[1], own[0], own[1])));
    ties.forEachRemaining(
        tie -> parts.get(tie.getLong(0)).add(tie.getDouble(1), tie.getDouble(2), tie.getDouble(3)));
    return parts.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, part -> part.getValue().sums()));
  }

  /** One range's result, which travels as bytes because Kryo takes those without registration. */
  private record Sums(Map<Long, double[]> byCell) implements Serializable {
    Iterator<byte[]> packed() {
      return List.of(Bytes.of(this)).iterator();
    }

    static Map<Long, double[]> unpack(byte[] bytes) {
      return Bytes.read(bytes, Sums.class).byCell;
    }
  }
}
