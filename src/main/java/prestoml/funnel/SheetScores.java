package prestoml.funnel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import prestoml.blocks.Stops;
import prestoml.distributed.Bytes;
import prestoml.distributed.Iterators;
import prestoml.likelihood.Coefficients;
import prestoml.likelihood.Margins;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Layout;
import prestoml.scoring.Reach;
import prestoml.sheets.Sheet;
import prestoml.sheets.Sheets;

/** Scores a table of text by sheets, in which each distinct cell is read and multiplied once. */
public final class SheetScores {
  private SheetScores() {}

  private record Model(SheetFields fields, Coefficients coefficients) implements Serializable {}

  /**
   * Each row's cells, then its probability of each stage, then of reaching each after the first.
   */
  public static JavaRDD<Row> of(Sheets sheets, Layout layout, Boundaries boundaries) {
    int width = sheets.columns().size();
    Broadcast<byte[]> shared =
        sheets.share(
            new Model(
                SheetFields.of(layout, sheets),
                new Coefficients(
                    layout.size(),
                    boundaries.intercepts(),
                    boundaries.features(),
                    boundaries.coefficients())));
    return sheets
        .rdd()
        .mapPartitions(
            part -> {
              Model model = Bytes.read(shared.value(), Model.class);
              Margins margins = new Margins(model.coefficients);
              return Iterators.flatMap(
                  part,
                  sheet ->
                      rows(
                          sheet,
                          width,
                          margins.of(model.fields.block(sheet, Stops.eachOf(sheet.rows())))));
            });
  }

  private static Iterator<Row> rows(Sheet sheet, int width, double[][] margins) {
    double[] logOdds = new double[margins.length];
    return Iterators.map(
        IntStream.range(0, sheet.rows()).iterator(),
        row -> {
          Object[] values = new Object[width + 2 * logOdds.length + 1];
          int at = 0;
          for (; at < width; at++) {
            values[at] = sheet.cell(row, at);
          }
          Arrays.setAll(logOdds, k -> margins[k][row]);
          Reach.repair(logOdds);
          for (double probability : Reach.stageProbabilities(logOdds)) {
            values[at++] = probability;
          }
          for (double probability : Reach.reachProbabilities(logOdds)) {
            values[at++] = probability;
          }
          return RowFactory.create(values);
        });
  }
}
