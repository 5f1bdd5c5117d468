package prestoml.monitor;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import prestoml.data.ColumnBatch;
import prestoml.data.distribution.RowWeights;
import prestoml.data.distribution.WeightedRows;
import prestoml.feature.Vocabulary;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import scala.Tuple2;

/**
 * The segments into which one column splits a table.
 *
 * @param period null if each level is a segment
 * @param names in order, with any pooled one last
 * @param pooled how many of the smallest are counted as one
 */
record Segments(LevelSource source, int column, Period period, List<String> names, long pooled)
    implements Serializable {
  static final int MOST = 500;

  /** Numbers by their values, then words, then the missing one. */
  private static final Comparator<String> ORDER =
      Comparator.<String, Boolean>comparing(Cells.MISSING::equals)
          .thenComparingDouble(name -> Cells.number(name, false))
          .thenComparing(name -> name);

  private record Heaviest() implements Comparator<Tuple2<String, Double>>, Serializable {
    @Override
    public int compare(Tuple2<String, Double> one, Tuple2<String, Double> other) {
      // Sums of weights differ in their last digits with the order of the rows.
      int order = Float.compare(other._2().floatValue(), one._2().floatValue());
      return order != 0 ? order : one._1().compareTo(other._1());
    }
  }

  /** The weight of each level, from one pass. */
  private static JavaPairRDD<String, Double> weights(WeightedRows rows, LevelSource source) {
    int column = rows.batches().columns().indexOf(source.column());
    RowWeights weights = rows.weights();
    return rows.batches()
        .rdd()
        .flatMapToPair(
            batch -> {
              Object[] cells = batch.cells(column);
              double[] byCode = new double[cells.length];
              double[] own = weights.of(batch);
              IntStream.range(0, own.length)
                  .forEach(row -> byCode[batch.codes(column)[row]] += own[row]);
              return IntStream.range(0, cells.length)
                  .filter(code -> byCode[code] > 0)
                  .mapToObj(code -> new Tuple2<>(source.value(cells[code]), byCode[code]))
                  .iterator();
            })
        .reduceByKey(Double::sum);
  }

  /** By the levels of a column, of which only the heaviest reach the driver. */
  static Segments ofLevels(WeightedRows rows, LevelSource source) {
    JavaPairRDD<String, Double> weights = weights(rows, source);
    return of(rows, source, null, weights.takeOrdered(MOST + 1, new Heaviest()), weights.count());
  }

  /** The weight on each of the rows' dates. */
  static Map<String, Double> days(WeightedRows rows) {
    return rows.date().map(date -> weights(rows, date).collect()).orElse(List.of()).stream()
        .collect(Collectors.toMap(Tuple2::_1, Tuple2::_2));
  }

  static Segments ofPeriods(WeightedRows rows, Period period, Map<String, Double> days) {
    Map<String, Double> weights = new HashMap<>();
    days.forEach((date, weight) -> weights.merge(period.containing(date), weight, Double::sum));
    return of(
        rows,
        rows.date().orElseThrow(),
        period,
        weights.entrySet().stream()
            .map(own -> new Tuple2<>(own.getKey(), own.getValue()))
            .sorted(new Heaviest())
            .toList(),
        weights.size());
  }

  private static Segments of(
      WeightedRows rows,
      LevelSource source,
      Period period,
      List<Tuple2<String, Double>> heaviest,
      long count) {
    boolean pools = count > MOST;
    List<String> kept =
        heaviest.stream()
            .map(Tuple2::_1)
            .filter(name -> !pools || !name.equals(Vocabulary.POOLED))
            .limit(pools ? MOST - 1 : MOST)
            .sorted(ORDER)
            .toList();
    return new Segments(
        source,
        rows.batches().columns().indexOf(source.column()),
        period,
        Stream.concat(kept.stream(), Stream.of(Vocabulary.POOLED).filter(name -> pools)).toList(),
        count - kept.size());
  }

  /** Each row's position among the {@link #names}. A row without weight may have any. */
  int[] of(ColumnBatch batch) {
    Map<String, Integer> positions =
        IntStream.range(0, names.size()).boxed().collect(Collectors.toMap(names::get, i -> i));
    int[] byCode =
        Arrays.stream(batch.cells(column))
            .map(source::value)
            .mapToInt(
                level ->
                    positions.getOrDefault(
                        period == null ? level : period.containing(level), names.size() - 1))
            .toArray();
    char[] codes = batch.codes(column);
    return IntStream.range(0, codes.length).map(row -> byCode[codes[row]]).toArray();
  }

  /** What the user calls the split. */
  String by() {
    return period == null ? source.column() : period.word();
  }
}
