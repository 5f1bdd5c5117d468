package prestoml.transform;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.Table;
import prestoml.data.profile.ScoringChecks;
import prestoml.model.Reach;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.spark.ml.Stages;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;

/**
 * The plain columns of {@code predict}: p_ for each stage, reach_ for each after the first, then
 * any low_ and high_, then any why_.
 *
 * @param explained the boundary whose log-odds are split, if the scorer has contributions
 */
public record FlatColumns(RowScorer scorer, int explained) implements Serializable {
  public List<String> names() {
    List<String> stages = scorer.model().stages();
    List<String> later = stages.subList(1, stages.size());
    List<String> names = new ArrayList<>();
    stages.forEach(stage -> names.add("p_" + stage));
    later.forEach(stage -> names.add("reach_" + stage));
    if (scorer.intervals() != null) {
      later.forEach(stage -> Collections.addAll(names, "low_" + stage, "high_" + stage));
    }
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

  /** In the order of {@link #names}, from the lines that {@link RowScorer#score} gives. */
  double[] values(double[][] lines) {
    double[] logOdds = lines[RowScorer.LOG_ODDS];
    DoubleStream.Builder values = DoubleStream.builder();
    for (double probability : Reach.stageProbabilities(logOdds)) {
      values.add(probability);
    }
    for (int k = 0; k < logOdds.length; k++) {
      values.add(Reach.sigmoid(logOdds[k]));
    }
    for (int k = 0; scorer.intervals() != null && k < logOdds.length; k++) {
      values.add(lines[RowScorer.LOW][k]).add(lines[RowScorer.HIGH][k]);
    }
    for (int line = scorer.firstContribution(); line < lines.length; line++) {
      values.add(lines[line][explained]);
    }
    return values.build().toArray();
  }

  public FlatColumns adaptedTo(ScoringChecks table) {
    return new FlatColumns(scorer.adaptedTo(table), explained);
  }

  /**
   * A table's rows with these columns after their own, in the order of their files if that is
   * asked.
   */
  public Dataset<Row> addTo(Table table, boolean ordered) {
    if (table.isPlainText(ordered)
        && scorer.intervals() == null
        && scorer.contributions() == null
        && scorer.model().features().inputs().stream().noneMatch(CellSource::readsVectors)) {
      return BatchScores.of(table, this);
    }
    Dataset<Row> rows = ordered ? table.inFileOrder() : table.data();
    String temporary = Stages.randomUid("scores");
    UDF1<Row, double[]> score = cells -> values(scorer.score(cells));
    List<Column> columns = new ArrayList<>();
    Arrays.stream(table.data().columns()).map(Schemas::column).forEach(columns::add);
    List<String> names = names();
    IntStream.range(0, names.size())
        .forEach(i -> columns.add(col(temporary).getItem(i).as(names.get(i))));
    Column values =
        udf(score, DataTypes.createArrayType(DataTypes.DoubleType, false))
            .apply(scorer.cells(rows.schema()));
    return rows.withColumn(temporary, values).select(columns.toArray(Column[]::new));
  }
}
