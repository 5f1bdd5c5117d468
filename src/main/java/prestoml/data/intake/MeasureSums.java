package prestoml.data.intake;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import prestoml.data.ColumnBatch;
import prestoml.data.ColumnBatches;
import prestoml.data.profile.RowMarks;
import prestoml.parse.Cells;
import prestoml.spark.exec.ByteJobs;

/**
 * The sums of a table's measures: by the shape of the rows, by each level, and of the largest row.
 */
final class MeasureSums implements Serializable {

  /** With more shapes, blanks are too common to mean anything. */
  private static final int MOST_SHAPES = 512;

  /** Some rows. */
  static final class Sums implements Serializable {

    long rows;
    final double[] sums;

    /** The smallest of the first measures. */
    double least = Double.POSITIVE_INFINITY;

    /** The row with the largest measures, and its shape. */
    double[] largest;

    String shape;

    /** How many rows have those measures. */
    long ties;

    Sums(int measures) {
      sums = new double[measures];
    }

    void add(double[] row, String rowShape) {
      add(1, row, row.length == 0 ? 0 : row[0], row, rowShape, 1);
    }

    Sums add(Sums other) {
      if (other.rows > 0) {
        add(other.rows, other.sums, other.least, other.largest, other.shape, other.ties);
      }
      return this;
    }

    private void add(
        long moreRows,
        double[] more,
        double small,
        double[] large,
        String largeShape,
        long moreTies) {
      rows += moreRows;
      Arrays.setAll(sums, j -> sums[j] + more[j]);
      least = Math.min(least, small);
      int order = largest == null ? 1 : Arrays.compare(large, largest);
      ties = order > 0 ? moreTies : order == 0 ? ties + moreTies : ties;
      if (order > 0 || (order == 0 && largeShape.compareTo(shape) > 0)) {
        largest = large;
        shape = largeShape;
      }
    }
  }

  private final RowMarks marks;
  final Map<String, Sums> byShape = new TreeMap<>();

  /** For each of the labels; null for one whose levels are not wanted. */
  final List<Map<String, Sums>> byLevel = new ArrayList<>();

  private boolean blanksCount = true;

  private MeasureSums(RowMarks marks, boolean[] levelled) {
    this.marks = marks;
    for (boolean wanted : levelled) {
      byLevel.add(wanted ? new TreeMap<>() : null);
    }
  }

  /** One job. */
  static MeasureSums of(ColumnBatches batches, RowMarks marks, boolean[] levelled) {
    return ByteJobs.aggregate(
        batches.rdd(),
        MeasureSums.class,
        () -> new MeasureSums(marks, levelled),
        MeasureSums::add,
        MeasureSums::merge);
  }

  private Sums in(Map<String, Sums> groups, String key) {
    return groups.computeIfAbsent(key, unused -> new Sums(marks.measures().length));
  }

  private void add(ColumnBatch batch) {
    int[] labels = marks.labels();
    char[][] markOf = new char[labels.length][];
    Sums[][] groupOf = new Sums[labels.length][];
    for (int i = 0; i < labels.length; i++) {
      Object[] cells = batch.cells(labels[i]);
      markOf[i] = new char[cells.length];
      groupOf[i] = new Sums[cells.length];
      for (int code = 0; code < cells.length; code++) {
        markOf[i][code] = marks.mark(i, cells[code]);
        groupOf[i][code] =
            byLevel.get(i) == null ? null : in(byLevel.get(i), Cells.level(cells[code]));
      }
    }
    double[][] valueOf = new double[marks.measures().length][];
    Arrays.setAll(
        valueOf,
        j ->
            Arrays.stream(batch.cells(marks.measures()[j]))
                .mapToDouble(cell -> marks.measure(j, cell))
                .toArray());
    char[] own = new char[labels.length];
    for (int row = 0; row < batch.rows(); row++) {
      double[] measures = new double[valueOf.length];
      for (int j = 0; j < measures.length; j++) {
        measures[j] = valueOf[j][batch.codes(marks.measures()[j])[row]];
      }
      for (int i = 0; i < own.length; i++) {
        own[i] = markOf[i][batch.codes(labels[i])[row]];
      }
      String shape = new String(own);
      in(byShape, key(shape)).add(measures, shape);
      for (int i = 0; i < own.length; i++) {
        Sums level = groupOf[i][batch.codes(labels[i])[row]];
        if (level != null) {
          level.add(measures, shape);
        }
      }
      if (blanksCount && byShape.size() > MOST_SHAPES) {
        forgetBlanks();
      }
    }
  }

  /** The shape under which a row is summed. */
  private String key(String shape) {
    return blanksCount || RowMarks.hasWord(shape)
        ? shape
        : shape.replace(RowMarks.BLANK, RowMarks.PLAIN);
  }

  private void forgetBlanks() {
    blanksCount = false;
    Map<String, Sums> finer = new TreeMap<>(byShape);
    byShape.clear();
    finer.forEach((shape, group) -> in(byShape, key(shape)).add(group));
  }

  private MeasureSums merge(MeasureSums other) {
    other.byShape.forEach((shape, group) -> in(byShape, key(shape)).add(group));
    if (blanksCount && (!other.blanksCount || byShape.size() > MOST_SHAPES)) {
      forgetBlanks();
    }
    for (int i = 0; i < byLevel.size(); i++) {
      Map<String, Sums> own = byLevel.get(i);
      if (own != null) {
        other.byLevel.get(i).forEach((level, group) -> in(own, level).add(group));
      }
    }
    return this;
  }

  /** Whether a blank in this label is ordinary among the rows without a word. */
  boolean isOftenBlank(int label) {
    return !blanksCount
        || byShape.entrySet().stream()
            .anyMatch(
                group ->
                    !RowMarks.hasWord(group.getKey())
                        && group.getKey().charAt(label) == RowMarks.BLANK);
  }

  /** The rows of some shapes together. */
  Sums where(Predicate<String> shapes) {
    Sums sum = new Sums(marks.measures().length);
    byShape.forEach(
        (shape, group) -> {
          if (shapes.test(shape)) {
            sum.add(group);
          }
        });
    return sum;
  }
}
