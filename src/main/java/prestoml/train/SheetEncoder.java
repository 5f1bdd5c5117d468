package prestoml.train;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import prestoml.blocks.Block;
import prestoml.blocks.Observation;
import prestoml.blocks.Stops;
import prestoml.data.Sheet;
import prestoml.data.SheetFields;
import prestoml.data.label.Outcomes;
import prestoml.fit.bayes.Learner;
import prestoml.parse.Cells;
import prestoml.util.Features;
import prestoml.util.Hashing;
import prestoml.util.Iterators;

/**
 * Turns sheets into training rows, on the executors. {@code groupColumn} is -1 if there is none.
 */
record SheetEncoder(SheetFields fields, Outcomes outcomes, int groupColumn)
    implements Serializable {
  /** None if the sheet has no weight. */
  Iterator<Block> blocks(Sheet sheet) {
    byte[] folds = groupColumn < 0 ? null : folds(sheet);
    return Iterators.flatMap(
        outcomes.read(sheet).stops().iterator(), stops -> fields.blocks(sheet, stops, folds));
  }

  /** A group is held out whole. A row without one gets no fold. */
  private byte[] folds(Sheet sheet) {
    int[] byCode =
        Arrays.stream(sheet.cells(groupColumn))
            .mapToInt(
                cell ->
                    Cells.isMissing(cell)
                        ? -1
                        : Math.floorMod(Hashing.mix(Cells.text(cell)), Learner.HELD_OUT_ONE_IN))
            .toArray();
    char[] codes = sheet.codes(groupColumn);
    byte[] folds = new byte[codes.length];
    for (int row = 0; row < folds.length; row++) {
      folds[row] = (byte) byCode[codes[row]];
    }
    return folds;
  }

  /** The stops of the sheet's closed rows, each with its row's group. */
  Iterator<Clustered.Keyed> keyed(Sheet sheet, long sheetId) {
    Stops stops = outcomes.read(sheet).stops().get(0);
    List<Clustered.Keyed> keyed = new ArrayList<>();
    for (int stage = 0; stage < stops.stages(); stage++) {
      for (int stop = stops.stageStarts()[stage]; stop < stops.stageStarts()[stage + 1]; stop++) {
        int row = stops.rows()[stop];
        keyed.add(
            new Clustered.Keyed(
                sheet.cell(row, groupColumn),
                Hashing.mix(sheetId) + row,
                observer(sheet, row, stage, stops.weights()[stop])));
      }
    }
    return keyed.iterator();
  }

  private Supplier<Observation> observer(Sheet sheet, int row, int stage, double weight) {
    return () -> {
      Features features = fields.row(sheet, row);
      return new Observation(
          stage,
          weight,
          -1,
          features.size(),
          features.indices(),
          features.values(),
          features.offset());
    };
  }
}
