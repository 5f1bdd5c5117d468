package prestoml.cli;

import static org.apache.spark.sql.functions.col;
import static prestoml.util.BadInputException.require;

import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import prestoml.files.TableWriter;
import prestoml.simulation.Simulations;
import prestoml.spark.sql.Schemas;

@Command(
    name = "simulate",
    description = "Writes a simulated funnel. The same seed gives the same rows.",
    footer = {
      "  prestoml simulate --rows 100000 --output log.csv",
      "  prestoml simulate sparse --intercepts 0,3,5 --density 0.5 --output paper.parquet"
    })
final class SimulateCommand extends SparkCommand {
  enum Kind {
    CLICKS,
    EVENTS,
    SPARSE,
    DENSE
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "KIND",
      description =
          "clicks, an advertising log (the default); events, the same with a row for each event; or sparse or dense, the paper's two simulations.")
  Kind kind = Kind.CLICKS;

  @Option(
      names = "--rows",
      paramLabel = "N",
      description = "For events, the journeys. Default: 100000 for clicks and events, else 2500.")
  Long rows;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Option(
      names = "--intercepts",
      paramLabel = "X",
      split = ",",
      description = "For sparse and dense: rising, in the paper's signs. Default: 0,3,5.")
  double[] intercepts;

  @Option(
      names = "--density",
      paramLabel = "SHARE",
      description = "For sparse: the chance that a difference is nonzero. Default: 1/3.")
  Double density;

  @Option(
      names = "--truth",
      description =
          "For sparse and dense: add true_p_<stage>, which must then be left out of a fit.")
  boolean truth;

  @Mixin TableOutput output;

  @Override
  void execute() throws IOException {
    require(rows == null || rows > 0, "--rows must be at least 1.");
    require(
        density == null || (kind == Kind.SPARSE && density >= 0 && density <= 1),
        "--density must be from 0 to 1, and goes with 'sparse'.");
    require(
        kind == Kind.SPARSE || kind == Kind.DENSE || (intercepts == null && !truth),
        "--intercepts and --truth go with 'sparse' and 'dense'.");
    output.check(session);
    long journeys = Objects.requireNonNullElse(rows, 100_000L);
    Supplier<Dataset<Row>> simulated =
        switch (kind) {
          case CLICKS -> () -> Simulations.clickLog(session.spark(), journeys, seed);
          case EVENTS -> () -> Simulations.eventLog(session.spark(), journeys, seed);
          default -> this::paper;
        };
    output.write(session, Optional.empty(), () -> new TableWriter.Content(simulated.get()));
  }

  private Dataset<Row> paper() {
    double[] cuts = Objects.requireNonNullElse(intercepts, new double[] {0, 3, 5});
    long count = Objects.requireNonNullElse(rows, 2500L);
    Dataset<Row> data =
        kind == Kind.DENSE
            ? Simulations.denseDifferences(session.spark(), count, cuts, seed)
            : Simulations.sparseDifferences(
                session.spark(), count, Objects.requireNonNullElse(density, 1.0 / 3), cuts, seed);
    return data.select(
        Stream.of(
                IntStream.range(0, Schemas.vectorSize(data.schema().apply("features")))
                    .mapToObj(j -> Schemas.entry("features", j).as("x" + (j + 1))),
                Stream.of(col("label").cast(DataTypes.IntegerType)),
                IntStream.range(0, truth ? cuts.length + 1 : 0)
                    .mapToObj(k -> Schemas.entry("trueProbability", k).as("true_p_" + k)))
            .flatMap(columns -> columns)
            .toArray(Column[]::new));
  }
}
