package prestoml.data.distribution;

import java.io.Serializable;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import prestoml.data.BatchValues;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.Variable;
import prestoml.util.Hashing;
import prestoml.util.Matrices;
import scala.Tuple2;

/**
 * Cached batches, with what tells their rows apart.
 *
 * @param readers from each of a model's sources to the one that reads this table's cells
 * @param date as the model has it, if the rows have one
 * @param group the column whose equal cells mark rows that are not independent
 */
public record WeightedRows(
    ColumnBatches batches,
    RowWeights weights,
    UnaryOperator<CellSource> readers,
    Optional<LevelSource> date,
    Optional<String> group) {
  /** In place of a day, for a row that has none. */
  public static final int UNDATED = Integer.MIN_VALUE;

  /**
   * Among {@link #MANY_GROUPS}, one with this share of the weight is no single user, but such as
   * all who are not logged in.
   */
  private static final double CROWD = 0.1;

  private static final int MANY_GROUPS = 100;

  /** Reads each row's day since 1970. {@code values} is null if the rows have no date. */
  record Days(BatchValues values) implements Serializable {
    int[] of(ColumnBatch batch) {
      if (values == null) {
        return IntStream.range(0, batch.rows()).map(row -> UNDATED).toArray();
      }
      char[] codes = values.codes(batch);
      int[] byCode =
          Arrays.stream(BatchValues.firstRows(codes))
              .map(row -> day((String) values.at(batch, row)[0]))
              .toArray();
      return IntStream.range(0, codes.length).map(row -> byCode[codes[row]]).toArray();
    }
  }

  /** Of a level of a date. */
  public static int day(String date) {
    return date.equals(Cells.MISSING) ? UNDATED : (int) LocalDate.parse(date).toEpochDay();
  }

  Days days() {
    return new Days(date.map(this::values).orElse(null));
  }

  BatchValues values(Variable variable) {
    return BatchValues.of(variable, readers, batches);
  }

  /**
   * The sum of the groups' squared weights, of rows of this weight in all. A row without a group is
   * one, and a crowd is left out. It takes a shuffle.
   */
  double groupSquares(double weight) {
    int column = batches.columns().indexOf(group.orElseThrow());
    RowWeights own = weights;
    // The groups, the sum of their squares, and the part of that which is of large ones.
    double[] sums =
        batches
            .rdd()
            .flatMapToPair(batch -> byGroup(batch, column, own.of(batch)))
            .reduceByKey(Double::sum)
            .map(
                sum ->
                    sum._1() == 0
                        ? new double[] {0, sum._2(), 0}
                        : new double[] {
                          1,
                          sum._2() * sum._2(),
                          sum._2() > CROWD * weight ? sum._2() * sum._2() : 0
                        })
            .fold(new double[3], Matrices::addTo);
    return sums[1] - (sums[0] >= MANY_GROUPS ? sums[2] : 0);
  }

  /**
   * Each group's weight under its hash, and under 0 the squared weights of the rows that have none.
   */
  private static Iterator<Tuple2<Long, Double>> byGroup(
      ColumnBatch batch, int column, double[] weights) {
    long[] keys = Arrays.stream(batch.cells(column)).mapToLong(WeightedRows::groupKey).toArray();
    double[] sums = new double[keys.length];
    char[] codes = batch.codes(column);
    for (int row = 0; row < codes.length; row++) {
      sums[codes[row]] += keys[codes[row]] == 0 ? weights[row] * weights[row] : weights[row];
    }
    return IntStream.range(0, keys.length)
        .mapToObj(code -> new Tuple2<>(keys[code], sums[code]))
        .iterator();
  }

  /** The hash of a group's cell, or 0 if it is missing. */
  public static long groupKey(Object cell) {
    return Cells.isMissing(cell) ? 0 : Hashing.mix(Cells.text(cell));
  }
}
