package prestoml.funnel;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import prestoml.blocks.BadInputException;
import prestoml.blocks.Block;
import prestoml.blocks.CodedBlock;
import prestoml.blocks.Observation;
import prestoml.blocks.Stops;
import prestoml.columns.Outcomes;
import prestoml.distributed.Clustered;
import prestoml.scoring.Features;
import prestoml.scoring.LayoutEncoder;
import prestoml.sheets.Sheet;

/**
 * Turns sheets into training rows, on the executors.
 *
 * @param columns where each of the encoder's columns is in a sheet
 */
record SheetEncoder(LayoutEncoder encoder, int[] columns, Outcomes outcomes)
    implements Serializable {
  /**
   * The sheet as one block, in which each distinct cell is encoded once; none if it has no weight.
   */
  Iterator<Block> block(Sheet sheet) {
    Stops stops = outcomes.read(sheet).stops();
    return stops.stages() == 0
        ? Collections.emptyIterator()
        : List.of(
                CodedBlock.of(
                    stops,
                    IntStream.range(0, encoder.parts())
                        .mapToObj(part -> field(sheet, part))
                        .toList(),
                    encoder.size()))
            .iterator();
  }

  private CodedBlock.Field field(Sheet sheet, int part) {
    return new CodedBlock.Field(
        sheet.jointCodes(Arrays.stream(encoder.cellsOf(part)).map(cell -> columns[cell]).toArray()),
        row -> {
          try {
            return encoder.encode(part, cell -> sheet.cell(row, columns[cell]));
          } catch (IllegalArgumentException e) {
            throw new BadInputException(e.getMessage());
          }
        });
  }

  /** The sheet's stops, each with the key in its row's cell of {@code keyColumn}. */
  Iterator<Clustered.Keyed> keyed(Sheet sheet, int keyColumn) {
    Stops stops = outcomes.read(sheet).stops();
    List<Clustered.Keyed> keyed = new ArrayList<>();
    for (int stage = 0; stage < stops.stages(); stage++) {
      for (int stop = stops.stageStarts()[stage]; stop < stops.stageStarts()[stage + 1]; stop++) {
        int row = stops.rows()[stop];
        keyed.add(
            new Clustered.Keyed(
                (Long) sheet.cell(row, keyColumn),
                observer(sheet, row, stage, stops.weights()[stop])));
      }
    }
    return keyed.iterator();
  }

  private Supplier<Iterator<Observation>> observer(Sheet sheet, int row, int stage, double weight) {
    return () -> {
      Features features = encoder.encode(cell -> sheet.cell(row, columns[cell]));
      return List.of(
              new Observation(
                  stage, weight, -1, features.size(), features.indices(), features.values()))
          .iterator();
    };
  }
}
