package prestoml.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.blocks.CodedBlock;
import prestoml.blocks.Stops;
import prestoml.feature.FeatureMap;
import prestoml.feature.Term;
import prestoml.util.Features;
import prestoml.util.Iterators;

/**
 * A batch's features, term by term, so that each distinct cell is encoded once.
 *
 * @param columns where each of the encoder's columns is in a batch
 * @param mostEntries in one block
 */
public record BatchFeatures(FeatureMap encoder, int[] columns, int mostEntries)
    implements Serializable {
  /** An entry takes some 250 bytes while its block is made. */
  private static final int MOST_ENTRIES = 450_000;

  /** A pair's entry has about so many times the values of a column's. */
  private static final int PAIR_COST = 3;

  /** One of more products than this may have them all, and costs more in step. */
  private static final int USUAL_PRODUCTS = 16;

  public static BatchFeatures of(FeatureMap features, ColumnBatches batches) {
    return new BatchFeatures(
        features, batches.positions(features.columns()), batches.memory().scaled(MOST_ENTRIES));
  }

  /**
   * Blocks with a row for each stop, for one run of the batch's rows after another. {@code folds}
   * has one for each row, or is null.
   */
  public Iterator<Block> blocks(ColumnBatch batch, Stops stops, byte[] folds) {
    List<CodedBlock.Field> fields =
        IntStream.range(0, encoder.terms().size()).mapToObj(term -> field(batch, term)).toList();
    double[] offsets =
        encoder
            .offset()
            .map(source -> batch.doubles(columns[columns.length - 1], source::readOffset))
            .orElse(null);
    int step = rowsInBlock(fields, batch.rows());
    return Iterators.map(
        IntStream.iterate(0, from -> from < batch.rows(), from -> from + step)
            .mapToObj(from -> step >= batch.rows() ? stops : stops.ofRows(from, from + step))
            .filter(some -> some.stages() > 0)
            .iterator(),
        some -> CodedBlock.of(some, fields, encoder.size(), folds, offsets));
  }

  /** All of them, unless vectors or pairs make far more entries than the batch has cells. */
  private int rowsInBlock(List<CodedBlock.Field> fields, int rows) {
    long entries = 0;
    long mostInRow = 0;
    for (int term = 0; term < fields.size(); term++) {
      Term own = encoder.terms().get(term);
      int products = own.factors().isEmpty() ? 0 : own.size();
      int cost =
          encoder.cellsOf(term).length > 1 ? PAIR_COST * Math.max(1, products / USUAL_PRODUCTS) : 1;
      entries += (long) cost * fields.get(term).distinct();
      mostInRow += cost;
    }
    return entries <= mostEntries ? rows : (int) Math.max(1, mostEntries / 2 / mostInRow);
  }

  private CodedBlock.Field field(ColumnBatch batch, int term) {
    return new CodedBlock.Field(codes(batch, term), row -> encode(batch, term, row));
  }

  /** For each row, the sum of one term's features times these coefficients. */
  public double[] products(ColumnBatch batch, int term, double[] coefficients) {
    char[] codes = codes(batch, term);
    double[] byCode =
        Arrays.stream(BatchValues.firstRows(codes))
            .mapToDouble(row -> encode(batch, term, row).dot(coefficients, 0))
            .toArray();
    return IntStream.range(0, codes.length).mapToDouble(row -> byCode[codes[row]]).toArray();
  }

  private char[] codes(ColumnBatch batch, int term) {
    return batch.jointCodes(
        Arrays.stream(encoder.cellsOf(term)).map(cell -> columns[cell]).toArray());
  }

  private Features encode(ColumnBatch batch, int term, int row) {
    return encoder.encode(term, cell -> batch.cell(row, columns[cell]));
  }

  public Features row(ColumnBatch batch, int row) {
    return encoder.encode(cell -> batch.cell(row, columns[cell]));
  }
}
