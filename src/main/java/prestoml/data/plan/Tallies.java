package prestoml.data.plan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.blocks.Stops;
import prestoml.data.BatchValues;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.label.FunnelCells;
import prestoml.data.label.OutcomeColumns;
import prestoml.data.label.Outcomes;
import prestoml.parse.CellSource;
import prestoml.parse.Variable;
import prestoml.spark.exec.ByteJobs;
import prestoml.util.Hashing;
import prestoml.util.Matrices;

/** The weight at each stage, and each amount's values there, over some batches. */
final class Tallies implements Serializable {

  /** The sketches of all amounts together hold about this many values. */
  private static final int VALUES_HELD = 1 << 20;

  // Sums for each stage over the events that stopped there.
  final double[] weights;
  final double[] squares;
  final double[] rows;

  final Amount[] amounts;
  final boolean counts;
  long unnested;

  /** One amount's values, and at each stage those of its rows. */
  static final class Amount implements Serializable {
    /** The values that each stage keeps, and the rows of a batch that it takes them from. */
    private static final int STAGE_VALUES = 256;

    /** Five and a half seconds, in days. */
    private static final double CLOCK_SKEW = 5.5 / 86_400;

    final ValueSketch values;
    final double[] missing;
    final double[] nonzero;

    /** Those that are below zero by more than clocks differ, if the amount is in days. */
    final double[] negative;

    final Extreme least;

    /** Of the negated values. */
    final Extreme greatest;

    private final ValueSketch[] byStage;

    Amount(int stages, int capacity) {
      values = new ValueSketch(capacity);
      missing = new double[stages];
      nonzero = new double[stages];
      negative = new double[stages];
      least = new Extreme(stages);
      greatest = new Extreme(stages);
      byStage =
          Stream.generate(() -> new ValueSketch(STAGE_VALUES))
              .limit(stages)
              .toArray(ValueSketch[]::new);
    }

    void add(Stops stops, char[] codes, double[] byCode) {
      double[] weights = new double[byCode.length];
      for (int stage = 0; stage < stops.stages(); stage++) {
        int to = stops.to(stage);
        for (int stop = stops.from(stage); stop < to; stop++) {
          char code = codes[stops.rows()[stop]];
          if (Double.isNaN(byCode[code])) {
            missing[stage]++;
          } else {
            weights[code] += stops.weights()[stop];
            nonzero[stage] += byCode[code] == 0 ? 0 : 1;
            negative[stage] += byCode[code] < -CLOCK_SKEW ? 1 : 0;
            least.add(byCode[code], stage, 1);
            greatest.add(-byCode[code], stage, 1);
          }
        }
        int stride = 1 + (to - stops.from(stage)) / STAGE_VALUES;
        for (int stop = stops.from(stage); stop < to; stop += stride) {
          // One row at random stands for each stride, since a table may repeat itself in step with
          // it.
          int width = Math.min(stride, to - stop);
          double value =
              byCode[codes[stops.rows()[stop + Math.floorMod(Hashing.mix(stop), width)]]];
          if (!Double.isNaN(value)) {
            byStage[stage].add(value, width);
          }
        }
      }
      for (int code = 0; code < byCode.length; code++) {
        if (weights[code] > 0) {
          values.add(byCode[code], weights[code]);
        }
      }
    }

    void merge(Amount other) {
      values.merge(other.values);
      Matrices.addTo(missing, other.missing);
      Matrices.addTo(nonzero, other.nonzero);
      Matrices.addTo(negative, other.negative);
      least.merge(other.least);
      greatest.merge(other.greatest);
      IntStream.range(0, byStage.length).forEach(k -> byStage[k].merge(other.byStage[k]));
    }

    /** About how many rows of each value stopped at each stage. */
    NavigableMap<Double, double[]> byValue() {
      return ValueSketch.aligned(byStage);
    }
  }

  private Tallies(FunnelCells outcome, int numbers) {
    int stages = outcome.stages().size();
    counts = outcome.kind() == OutcomeColumns.Kind.COUNTS;
    weights = new double[stages];
    squares = new double[stages];
    rows = new double[stages];
    int capacity = Math.max(512, Math.min(1 << 15, VALUES_HELD / Math.max(1, numbers)));
    amounts =
        Stream.generate(() -> new Amount(stages, capacity)).limit(numbers).toArray(Amount[]::new);
  }

  /** One job. */
  static Tallies of(
      ColumnBatches batches,
      Outcomes outcomes,
      List<Variable.Numeric> numbers,
      UnaryOperator<CellSource> readers) {
    Variable.Numeric[] sources = numbers.toArray(Variable.Numeric[]::new);
    BatchValues[] columns =
        numbers.stream()
            .map(own -> BatchValues.of(own, readers, batches))
            .toArray(BatchValues[]::new);
    return ByteJobs.aggregate(
        batches.rdd(),
        Tallies.class,
        () -> new Tallies(outcomes.cells(), sources.length),
        (sum, batch) -> sum.add(batch, outcomes.read(batch), sources, columns),
        Tallies::merge);
  }

  private void add(
      ColumnBatch batch, Outcomes.Read read, Variable.Numeric[] sources, BatchValues[] columns) {
    unnested += read.unnested();
    for (Stops stops : read.stops()) {
      for (int stage = 0; stage < stops.stages(); stage++) {
        for (int stop = stops.from(stage); stop < stops.to(stage); stop++) {
          double weight = stops.counted().isClosed() ? stops.weights()[stop] : 0;
          weights[stage] += weight;
          squares[stage] += weight * read.eventWeights()[stops.rows()[stop]];
          rows[stage]++;
        }
      }
    }
    for (int i = 0; i < amounts.length; i++) {
      Variable.Numeric source = sources[i];
      BatchValues values = columns[i];
      char[] codes = values.codes(batch);
      double[] byCode =
          Arrays.stream(BatchValues.firstRows(codes))
              .mapToDouble(row -> source.number(values.at(batch, row)))
              .toArray();
      for (Stops stops : read.stops()) {
        amounts[i].add(stops, codes, byCode);
      }
    }
  }

  private Tallies merge(Tallies other) {
    Matrices.addTo(weights, other.weights);
    Matrices.addTo(squares, other.squares);
    Matrices.addTo(rows, other.rows);
    unnested += other.unnested;
    IntStream.range(0, amounts.length).forEach(i -> amounts[i].merge(other.amounts[i]));
    return this;
  }
}
