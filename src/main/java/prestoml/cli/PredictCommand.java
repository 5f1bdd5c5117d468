package prestoml.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import prestoml.columns.Profile;
import prestoml.columns.Table;
import prestoml.distributed.Schemas;
import prestoml.files.Source;
import prestoml.files.TableWriter;
import prestoml.scoring.Cells;
import prestoml.storage.Staged;
import prestoml.table.TablePipeline;

@Command(
    name = "predict",
    description =
        "Writes the input's columns, then p_<stage> for each stage and reach_<stage> for each after the first.",
    footer = "  prestoml predict new.csv --model m --output scored.csv")
final class PredictCommand extends SparkCommand {
  @Mixin InputFlags input;

  @Mixin ModelFlag model;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE",
      order = 2,
      description =
          "A .csv, .tsv or .jsonl file in the input's order, or a .parquet or .orc folder.")
  String outputPath;

  @Option(names = "--overwrite", order = 3, description = "Replace the output if it exists.")
  boolean overwrite;

  @Override
  void execute() throws IOException {
    TableWriter.formatOf(outputPath);

    Source source = input.source(session);
    try (Outputs outputs = new Outputs(session, overwrite, Optional.of(source))) {
      Staged output = outputs.add(outputPath);
      TablePipeline saved = model.load(session);
      List<String> features = saved.encoding().columns();
      Table table = input.read(session, source, features);
      List<Column> columns =
          new ArrayList<>(Arrays.stream(table.data().columns()).map(Schemas::column).toList());
      String[] stages = saved.model().stageNames();
      IntStream.range(0, stages.length)
          .forEach(k -> columns.add(entry(table, TablePipeline.PROBABILITY, k, "p_" + stages[k])));
      IntStream.range(1, stages.length)
          .forEach(
              k -> columns.add(entry(table, TablePipeline.REACH, k - 1, "reach_" + stages[k])));

      Profile profile = new Profile(table, features);
      TablePipeline pipeline = saved.adaptedTo(profile, session::warn);
      session.progress(String.format(Locale.ROOT, "scoring %,d rows", profile.rows()));
      TableWriter.write(
          pipeline.score(table.inFileOrder()).select(columns.toArray(Column[]::new)), output);
      outputs.commit();
    }
  }

  private static Column entry(Table table, String vector, int index, String name) {
    Usage.require(
        Schemas.find(table.data().schema(), name).isEmpty(),
        "The input already has a column " + Cells.quote(name) + ". Remove or rename it.");
    return Schemas.entry(vector, index).as(name);
  }
}
