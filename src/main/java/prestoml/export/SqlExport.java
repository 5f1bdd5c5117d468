package prestoml.export;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.feature.Node;
import prestoml.model.Link;
import prestoml.model.LogisticNormal;
import prestoml.model.ScoringGraph;
import prestoml.model.ScoringModel;
import prestoml.parse.NumberSource;
import prestoml.util.BadInputException;

/**
 * A model as one query, which gives a table's columns, then p_ for each stage and reach_ for each
 * after the first.
 */
public final class SqlExport {
  /** Log-odds are cut off here, since PostgreSQL refuses to underflow. */
  private static final double FURTHEST = 300;

  /** Under this rate, a short series stands in for 1 - exp(-rate). */
  private static final double RARE = 1e-5;

  private final ScoringGraph graph;
  private final SqlDialect dialect;
  private final Query query;
  private final SqlNodes nodes;

  private SqlExport(ScoringGraph graph, SqlDialect dialect, String table) {
    this.graph = graph;
    this.dialect = dialect;
    query = new Query(dialect, "prestoml_step", dialect.tableName(table));
    nodes = new SqlNodes(query);
  }

  /** A term that the dialect cannot express is a {@link BadInputException} that names it. */
  public static String of(ScoringModel model, SqlDialect dialect, String table) {
    String query = new SqlExport(model.graph(), dialect, table).query();
    return SqlHeader.of(model.features(), dialect) + query + "\n";
  }

  private String query() {

    int count = graph.boundaries().size();
    Sql sorted =
        query.let(dialect.sorted(IntStream.range(0, count).mapToObj(this::chance).toList()));
    // The record must be made last. Spark's constraints on it double with each later column that
    // renames one of its fields.
    List<Sql> outputs = new ArrayList<>(List.of(query.allCells()));
    IntFunction<Object> reach =
        stage -> stage == 0 ? "1" : stage > count ? "0" : dialect.element(sorted, stage - 1);
    for (int stage = 0; stage <= count; stage++) {
      outputs.add(
          Sql.of(
              "%s - %s AS %s",
              reach.apply(stage),
              reach.apply(stage + 1),
              dialect.outputName("p_" + graph.stages().get(stage))));
    }
    for (int stage = 1; stage <= count; stage++) {
      outputs.add(
          Sql.of(
              "%s AS %s",
              reach.apply(stage), dialect.outputName("reach_" + graph.stages().get(stage))));
    }
    return query.select(nodes.tables(), outputs);
  }

  private Sql sum(Node.Sum sum) {
    return nodes.of(sum).orElse(dialect.asDouble(0.0));
  }

  private Sql offset(NumberSource source) {
    SqlCells cells = new SqlCells(query);
    return Sql.of(
        "COALESCE(%s, %s)",
        cells.number(source),
        cells.refuse(source.column(), query.cell(source.column()), "an offset. Give 0 for none"));
  }

  /** Of passing one boundary, before the sort. */
  private Sql chance(int boundary) {
    Sql linear =
        Sql.sum(
            Stream.concat(
                    Stream.of(sum(graph.boundaries().get(boundary))),
                    graph.offset().map(this::offset).stream())
                .toList());
    Sql x = query.let(Sql.of("LEAST(GREATEST(%s, %s), %s)", linear, -FURTHEST, FURTHEST));
    if (graph.link() == Link.PROBIT) {
      throw new BadInputException(
          "SQL has no normal distribution for the probit link. Fit with logit or cloglog, or score in Python or Java.");
    }
    if (graph.link() == Link.CLOGLOG) {
      Sql rate = query.let(Sql.of("LEAST(exp(%s), %s)", x, FURTHEST));
      return new Sql.Case()
          .when(
              Sql.of("%s < %s", rate, RARE),
              Sql.of("%1$s * (1 - %1$s / 2 + %1$s * %1$s / 6)", rate))
          .otherwise(Sql.of("1 - exp(-%s)", rate));
    }
    if (graph.variances().isEmpty()) {
      return Sql.of("1 / (1 + exp(-%s))", x);
    }
    Sql deviation =
        query.let(Sql.of("sqrt(GREATEST(%s, 0))", sum(graph.variances().get().get(boundary))));
    return Sql.of(
        "LEAST(%s, 1)",
        Sql.sum(
            LogisticNormal.weights().entrySet().stream()
                .map(
                    node ->
                        Sql.of(
                            "%s / (1 + exp(%s * %s - %s))",
                            node.getValue(), node.getKey(), deviation, x))
                .toList()));
  }
}
