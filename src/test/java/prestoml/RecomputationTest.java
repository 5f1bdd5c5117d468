package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.apache.spark.SparkEnv;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.RDDBlockId;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import prestoml.simulation.Seeds;
import prestoml.testing.Fits;
import prestoml.testing.Leftovers;
import prestoml.testing.Sparks;

/** A partition's cache is lost during a fit, and the input does not come back as it was. */
@Tag("slow")
class RecomputationTest {
  private static final int ROWS = 600;
  private static final AtomicIntegerArray READS = new AtomicIntegerArray(2);
  private static final AtomicBoolean LOST = new AtomicBoolean();

  private enum Change {
    DIGITS_AND_ORDER,
    PARTITIONS,
    ONE_VALUE
  }

  private static Dataset<Row> table(Change change) {
    return Sparks.session()
        .createDataFrame(
            Sparks.context()
                .parallelize(List.of(0, 1), 2)
                .flatMap(part -> read(part, LOST.get() ? change : null).iterator()),
            StructType.fromDDL("x double, z double, click boolean, buy boolean"));
  }

  private static List<Row> read(int part, Change change) {
    READS.incrementAndGet(part);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < ROWS; i++) {
      if ((change == Change.PARTITIONS ? i % 2 : 2 * i / ROWS) == part) {
        SplittableRandom random = Seeds.stream(1, i);
        double x = random.nextInt(21) / 20.0;
        double z = random.nextInt(5);
        double chance = random.nextDouble() * (2 - x);
        double noise = change == Change.DIGITS_AND_ORDER ? 2e-16 * (i % 5 - 2) : 0;
        rows.add(
            RowFactory.create(
                x + noise + (change == Change.ONE_VALUE && i == 7 ? 0.01 : 0),
                z,
                chance < 0.6 || i == 7,
                chance < 0.05 + z / 20));
      }
    }
    if (change == Change.DIGITS_AND_ORDER) {
      Collections.reverse(rows);
    }
    return rows;
  }

  /** Loses the first partition of all that the fit has cached, when its tenth job starts. */
  private static double[] withALoss(Fits fit, Change change) {
    long since = System.currentTimeMillis();
    Set<Integer> others = Leftovers.cached();
    SparkListener thief =
        new SparkListener() {
          private int jobs;

          @Override
          public void onJobStart(SparkListenerJobStart start) {
            if (start.time() >= since && ++jobs == 10) {
              LOST.set(true);
              Leftovers.cached().stream()
                  .filter(id -> !others.contains(id))
                  .forEach(
                      id -> SparkEnv.get().blockManager().removeBlock(new RDDBlockId(id, 0), true));
            }
          }
        };
    READS.set(0, 0);
    READS.set(1, 0);
    Sparks.session().sparkContext().addSparkListener(thief);
    try {
      return Sparks.distributed(() -> fit.of(table(change)));
    } finally {
      Sparks.session().sparkContext().removeSparkListener(thief);
      LOST.set(false);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"TUNED", "FUNNEL"})
  void otherLastDigitsAndAnotherOrderCostOnlyTheLostPartition(Fits fit) {
    double[] expected = fit.of(table(null));
    assertThat(withALoss(fit, Change.DIGITS_AND_ORDER)).containsExactly(expected, within(1e-6));
    assertThat(List.of(READS.get(0), READS.get(1))).containsExactly(2, 1);
  }

  @ParameterizedTest
  @EnumSource(names = {"TUNED", "FUNNEL"})
  void rowsThatMovedBetweenPartitionsStartTheFitAgain(Fits fit) {
    double[] expected = fit.of(table(null));
    assertThat(withALoss(fit, Change.PARTITIONS)).containsExactly(expected, within(1e-6));
    assertThat(READS.get(1)).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource(names = {"TUNED", "FUNNEL"})
  void oneChangedValueStopsIt(Fits fit) {
    assertThatThrownBy(() -> withALoss(fit, Change.ONE_VALUE))
        .hasMessageContaining("different rows");
  }

  @ParameterizedTest
  @EnumSource
  void anInputWithOtherLastDigitsGivesTheSameModel(Fits fit) {
    double[] expected = fit.of(table(null));
    LOST.set(true);
    try {
      assertThat(fit.of(table(Change.DIGITS_AND_ORDER))).containsExactly(expected, within(1e-6));
    } finally {
      LOST.set(false);
    }
  }
}
