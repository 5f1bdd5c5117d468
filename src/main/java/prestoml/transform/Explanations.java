package prestoml.transform;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import prestoml.model.EffectChanges;
import prestoml.model.FunnelData;
import prestoml.model.Intervals;
import prestoml.report.TermEffects;
import prestoml.util.Indices;

/** The tables that explain a funnel model. docs/how-to/explaining.md describes their columns. */
public record Explanations(FunnelData data, SparkSession session) {
  /** An amount's curve is given at the middle of so many equal shares of the rows. */
  private static final int CURVE_POINTS = 50;

  private Dataset<Row> table(String columns, List<Row> rows) {
    return session.createDataFrame(rows, StructType.fromDDL(columns));
  }

  private String name(int term) {
    return data.features().terms().get(term).name();
  }

  private String stage(int boundary) {
    return data.stages().get(boundary + 1);
  }

  private int[] termsBy(IntToDoubleFunction size) {
    return Indices.sortedBy(data.swings().length, p -> -size.applyAsDouble(p)).toArray();
  }

  public Dataset<Row> importance() {
    List<Row> rows = new ArrayList<>();
    for (int k : IntStream.range(0, data.boundaries().count()).toArray()) {
      double total = Arrays.stream(data.swings()).mapToDouble(own -> own[k] * own[k]).sum();
      for (int term : termsBy(p -> data.swings()[p][k])) {
        double swing = data.swings()[term][k];
        rows.add(
            RowFactory.create(name(term), stage(k), total == 0 ? 0 : swing * swing / total, swing));
      }
    }
    return table("`column` string, stage string, share double, swing double", rows);
  }

  public Dataset<Row> effects(double level) {
    TermEffects effects = new TermEffects(data);
    double reach = Intervals.deviations(level);
    List<Row> rows = new ArrayList<>();
    for (int term = 0; term < data.swings().length; term++) {
      TermEffects.Effects own = effects.of(term, CURVE_POINTS);
      Optional<Function<TermEffects.Point, double[]>> deviationsAt = effects.deviations(own);
      for (TermEffects.Point point : own.points()) {
        double[] deviations = deviationsAt.map(at -> at.apply(point)).orElse(null);
        for (int k = 0; k < point.logOdds().length; k++) {
          double margin = deviations == null ? Double.NaN : reach * deviations[k];
          rows.add(
              RowFactory.create(
                  name(term),
                  stage(k),
                  Double.isNaN(point.value()) ? point.label() : null,
                  orNull(point.value()),
                  orNull(point.share()),
                  point.logOdds()[k],
                  orNull(point.logOdds()[k] - margin),
                  orNull(point.logOdds()[k] + margin)));
        }
      }
    }
    return table(
        "`column` string, stage string, level string, value double, share double, logOdds double, low double, high double",
        rows);
  }

  private static Double orNull(double value) {
    return Double.isNaN(value) ? null : value;
  }

  public Dataset<Row> changes() {
    data.requireLaplace("tell changes from noise");
    EffectChanges changes = data.changes();
    List<Row> rows = new ArrayList<>();
    for (int k : IntStream.range(1, data.boundaries().count()).toArray()) {
      for (int term : termsBy(p -> changes.sizes()[p][k])) {
        rows.add(
            RowFactory.create(
                name(term),
                stage(k - 1),
                stage(k),
                changes.sizes()[term][k],
                changes.evidence()[term][k],
                changes.marks(term, k)));
      }
    }
    return table(
        "`column` string, previousStage string, stage string, size double, evidence double, changed boolean",
        rows);
  }
}
