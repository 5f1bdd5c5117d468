package prestoml.transform;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.ScoredBatches;
import prestoml.data.Table;
import prestoml.data.profile.ScoringChecks;
import prestoml.model.Reach;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.RawRows;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Features;

/**
 * The plain columns of {@code predict}: p_ for each stage, reach_ for each after the first, then
 * any low_ and high_, then any why_.
 *
 * @param explained the boundary whose log-odds are split, if the scorer has contributions
 */
public record FlatColumns(RowScorer scorer, int explained) implements Serializable {
  static final DataType ARRAY = DataTypes.createArrayType(DataTypes.DoubleType, false);

  /** Those of {@link #chances}, in a new list. */
  static List<String> names(List<String> stages, boolean intervals) {
    List<String> later = stages.subList(1, stages.size());
    List<String> names = new ArrayList<>();
    stages.forEach(stage -> names.add("p_" + stage));
    later.forEach(stage -> names.add("reach_" + stage));
    if (intervals) {
      later.forEach(stage -> Collections.addAll(names, "low_" + stage, "high_" + stage));
    }
    return names;
  }

  /** {@code ends} are those of the intervals, or null. */
  static double[] chances(double[] logOdds, double[][] ends) {
    int count = logOdds.length;
    double[] values =
        Arrays.copyOf(Reach.stageProbabilities(logOdds), 1 + (ends == null ? 2 : 4) * count);
    for (int k = 0; k < count; k++) {
      values[1 + count + k] = Reach.sigmoid(logOdds[k]);
      if (ends != null) {
        values[1 + 2 * (count + k)] = ends[0][k];
        values[2 + 2 * (count + k)] = ends[1][k];
      }
    }
    return values;
  }

  /** A column for each entry of an array. */
  static List<Column> named(Column array, List<String> names) {
    return IntStream.range(0, names.size())
        .mapToObj(i -> array.getItem(i).as(names.get(i)))
        .toList();
  }

  public List<String> names() {
    List<String> names = names(scorer.model().stages(), scorer.intervals() != null);
    for (String name :
        scorer.contributions() == null ? List.<String>of() : scorer.contributions().names()) {
      if (names.contains("why_" + name)) {
        throw new BadInputException(
            "Two parts of the explanation are named %s. Rename the column, and train again.",
            Cells.quote(name));
      }
      names.add("why_" + name);
    }
    return names;
  }

  /** In the order of {@link #names}. Only intervals and contributions need the {@code row}. */
  double[] values(double[] logOdds, Features row) {
    double[] chances =
        chances(logOdds, scorer.intervals() == null ? null : scorer.intervals().of(row, logOdds));
    return scorer.contributions() == null
        ? chances
        : DoubleStream.concat(
                Arrays.stream(chances),
                Arrays.stream(scorer.contributions().of(row)).mapToDouble(part -> part[explained]))
            .toArray();
  }

  private double[] score(Row cells) {
    Features row = RawRows.encode(scorer.model().features(), cells);
    return values(scorer.logOdds(row, cells), row);
  }

  /** As {@link RowScorer#given}. */
  public FlatColumns given(String column) {
    return new FlatColumns(scorer.given(column), explained);
  }

  public FlatColumns adaptedTo(ScoringChecks table) {
    return new FlatColumns(scorer.adaptedTo(table), explained);
  }

  /** What {@link #addTo} gives, as batches, if the table and the outputs allow that quicker way. */
  public Optional<ScoredBatches> asBatches(Table table, boolean ordered) {
    boolean plain =
        table.isPlainText(ordered)
            && scorer.intervals() == null
            && scorer.contributions() == null
            && scorer.current() == null
            && scorer.model().features().inputs().stream().noneMatch(CellSource::readsVectors);
    return plain ? Optional.of(BatchScores.of(table, this)) : Optional.empty();
  }

  /**
   * A table's rows with these columns after their own, in the order of their files if that is
   * asked.
   */
  public Dataset<Row> addTo(Table table, boolean ordered) {
    Dataset<Row> rows = ordered ? table.inFileOrder() : table.data();
    String temporary = Stages.randomUid("scores");
    UDF1<Row, double[]> score = this::score;
    List<Column> columns = new ArrayList<>();
    Arrays.stream(table.data().columns()).map(Schemas::column).forEach(columns::add);
    columns.addAll(named(col(temporary), names()));
    Column values = udf(score, ARRAY).apply(scorer.cells(rows.schema()));
    return rows.withColumn(temporary, values).select(columns.toArray(Column[]::new));
  }
}
