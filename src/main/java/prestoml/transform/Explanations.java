package prestoml.transform;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelModel;
import prestoml.feature.Layout;
import prestoml.model.EffectChanges;
import prestoml.model.FunnelData;
import prestoml.model.Intervals;
import prestoml.report.TermEffects;

/** The tables that explain a {@link FunnelModel}. docs/explaining.md describes their columns. */
public record Explanations(FunnelData data, SparkSession session) {
  /** An amount's curve is given at the middle of so many equal shares of the rows. */
  private static final int CURVE_POINTS = 50;

  private Dataset<Row> table(String columns, Stream<Row> rows) {
    return session.createDataFrame(rows.toList(), StructType.fromDDL(columns));
  }

  private Stream<Integer> boundaries() {
    return IntStream.range(0, data.boundaries().count()).boxed();
  }

  private String stage(int boundary) {
    return data.stages().get(boundary + 1);
  }

  private Stream<Integer> partsBy(IntToDoubleFunction size) {
    return IntStream.range(0, data.swings().length)
        .boxed()
        .sorted(Comparator.comparingDouble(p -> -size.applyAsDouble(p)));
  }

  public Dataset<Row> importance() {
    List<Layout.Part> parts = data.layout().parts();
    return table(
        "`column` string, stage string, share double, swing double",
        boundaries()
            .flatMap(
                k -> {
                  double total =
                      Arrays.stream(data.swings())
                          .mapToDouble(swings -> swings[k] * swings[k])
                          .sum();
                  return partsBy(p -> data.swings()[p][k])
                      .map(
                          p ->
                              RowFactory.create(
                                  parts.get(p).name(),
                                  stage(k),
                                  total == 0 ? 0 : Math.pow(data.swings()[p][k], 2) / total,
                                  data.swings()[p][k]));
                }));
  }

  public Dataset<Row> effects(double level) {
    List<Layout.Part> parts = data.layout().parts();
    TermEffects effects = new TermEffects(data);
    double reach = Intervals.deviations(level);
    return table(
        "`column` string, stage string, level string, value double, share double, logOdds double, low double, high double",
        IntStream.range(0, parts.size())
            .boxed()
            .filter(p -> !(parts.get(p) instanceof Layout.Pair))
            .flatMap(
                p -> {
                  Optional<Function<TermEffects.Point, double[]>> doubt = effects.deviations(p);
                  return effects.points(p, CURVE_POINTS).stream()
                      .flatMap(
                          point -> {
                            Optional<double[]> deviations = doubt.map(own -> own.apply(point));
                            return boundaries()
                                .map(
                                    k ->
                                        RowFactory.create(
                                            parts.get(p).name(),
                                            stage(k),
                                            Double.isNaN(point.value()) ? point.label() : null,
                                            orNull(point.value()),
                                            orNull(point.share()),
                                            point.logOdds()[k],
                                            deviations
                                                .map(own -> point.logOdds()[k] - reach * own[k])
                                                .orElse(null),
                                            deviations
                                                .map(own -> point.logOdds()[k] + reach * own[k])
                                                .orElse(null)));
                          });
                }));
  }

  private static Double orNull(double value) {
    return Double.isNaN(value) ? null : value;
  }

  public Dataset<Row> changes() {
    data.requireMemory("tell changes from noise");
    List<Layout.Part> parts = data.layout().parts();
    EffectChanges changes = data.changes();
    return table(
        "`column` string, previousStage string, stage string, size double, evidence double, changed boolean",
        boundaries()
            .skip(1)
            .flatMap(
                k ->
                    partsBy(p -> changes.sizes()[p][k])
                        .map(
                            p ->
                                RowFactory.create(
                                    parts.get(p).name(),
                                    stage(k - 1),
                                    stage(k),
                                    changes.sizes()[p][k],
                                    changes.evidence()[p][k],
                                    changes.marks(p, k)))));
  }
}
