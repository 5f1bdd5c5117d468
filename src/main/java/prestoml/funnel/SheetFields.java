package prestoml.funnel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.blocks.BadInputException;
import prestoml.blocks.Block;
import prestoml.blocks.CodedBlock;
import prestoml.blocks.Stops;
import prestoml.scoring.Features;
import prestoml.scoring.Layout;
import prestoml.scoring.LayoutEncoder;
import prestoml.sheets.Sheet;
import prestoml.sheets.Sheets;

/**
 * A sheet's features, part by part, so that each distinct cell is encoded once.
 *
 * @param columns where each of the encoder's columns is in a sheet
 */
record SheetFields(LayoutEncoder encoder, int[] columns) implements Serializable {
  static SheetFields of(Layout layout, Sheets sheets) {
    return new SheetFields(new LayoutEncoder(layout), sheets.positions(layout.columns()));
  }

  /** A block with a row for each stop. */
  Block block(Sheet sheet, Stops stops) {
    return CodedBlock.of(
        stops,
        IntStream.range(0, encoder.parts()).mapToObj(part -> field(sheet, part)).toList(),
        encoder.size());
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

  Features row(Sheet sheet, int row) {
    return encoder.encode(cell -> sheet.cell(row, columns[cell]));
  }
}
