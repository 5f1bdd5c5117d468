package prestoml.testing;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;
import prestoml.util.Hashing;

/**
 * A log of visits with a known truth, in four stages. About 16% click and 1.6% buy, at a level of
 * 0.
 *
 * @param level added to the log-odds of every stage, by the day from 2025-01-06, a Monday
 * @param noise so many more columns tell nothing: amounts, and every fourth a category
 */
public record VisitLog(IntToDoubleFunction level, int noise) {
  public static final VisitLog STEADY = new VisitLog(day -> 0, 0);

  private static final LocalDateTime START = LocalDateTime.of(2025, 1, 6, 0, 0);
  private static final double[] INTERCEPTS = {-2, -3.4, -4.6};

  /** Its {@code truth} has each row's chance of reaching each stage after the first. */
  public Dataset<Row> days(long seed, int from, int to, int rowsADay) {
    List<Row> rows = new ArrayList<>();
    for (int day = from; day < to; day++) {
      SplittableRandom random = new SplittableRandom(Hashing.mix(1000 * seed + day));
      for (int row = 0; row < rowsADay; row++) {
        rows.add(row(day, random.split()));
      }
    }
    String idle =
        IntStream.range(0, noise)
            .mapToObj(j -> ", n" + j + (j % 4 == 3 ? " string" : " double"))
            .collect(Collectors.joining());
    return Sparks.session()
        .createDataFrame(
            Sparks.context().parallelize(rows, 2),
            StructType.fromDDL(
                "`time` string, price double, relevance double, channel string, member boolean, stage int, truth array<double>"
                    + idle))
        .localCheckpoint();
  }

  private Row row(int day, SplittableRandom random) {
    double price = random.nextGaussian();
    double relevance = random.nextGaussian();
    int channel = random.nextInt(5);
    boolean member = random.nextDouble() < 0.3;
    double logOdds =
        level.applyAsDouble(day)
            - 0.4 * price
            + 0.6 * relevance
            + 0.25 * (channel - 2)
            + (member ? 0.5 : 0);
    double[] truth =
        IntStream.range(0, INTERCEPTS.length)
            .mapToDouble(k -> Naive.sigmoid(INTERCEPTS[k] + logOdds - 0.1 * k * price))
            .toArray();
    double chance = random.nextDouble();
    List<Object> cells =
        new ArrayList<>(
            List.of(
                START.plusDays(day).plusMinutes(random.nextInt(1440)).toString(),
                Math.exp(3 + 0.5 * price),
                relevance,
                "c" + channel,
                member,
                (int) Arrays.stream(truth).filter(own -> chance < own).count(),
                truth));
    for (int j = 0; j < noise; j++) {
      cells.add(j % 4 == 3 ? "v" + random.nextInt(2 + j % 19) : (Object) random.nextGaussian());
    }
    return RowFactory.create(cells.toArray());
  }

  public static FunnelClassifier classifier() {
    return new FunnelClassifier().setStageCol("stage").setDropCols("truth");
  }
}
