package prestoml.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.feature.CurveTerm;
import prestoml.feature.Node;
import prestoml.parse.Variable;
import prestoml.util.Matrices;

/**
 * A curve's part in each function of a {@link WeightTable}: straight between its bends, and flat
 * beyond them. Immutable.
 */
final class Polyline {
  /** Many amounts are small counts, whose segments are looked up. */
  private static final int COUNTS = 128;

  private final Variable.Numeric source;
  private final double[] bends;
  private final int[] segmentOfCount;

  /** [bend * functions + function] */
  private final double[] heights;

  private final double[] ifMissing;

  /** The curve has two knots at least. {@code start} is its first feature. */
  Polyline(CurveTerm term, WeightTable table, int start) {
    Node.PiecewiseLinear[] lines = new Node.PiecewiseLinear[table.intercepts().length];
    Arrays.setAll(lines, k -> term.collapse(table.coefficients(k, start, start + term.size())));
    source = term.source();
    bends = lines[0].x();
    segmentOfCount = IntStream.range(0, COUNTS).map(this::segment).toArray();
    heights = new double[bends.length * lines.length];
    Arrays.setAll(heights, i -> lines[i % lines.length].y()[i / lines.length]);
    ifMissing = Arrays.stream(lines).mapToDouble(Node.PiecewiseLinear::ifMissing).toArray();
  }

  /** From the values of the term's inputs. */
  void addTo(double[] sums, Object[] values) {
    double value = source.number(values);
    if (Double.isNaN(value)) {
      Matrices.addTo(sums, ifMissing);
      return;
    }
    int count = (int) value;
    int below =
        count == value && count >= 0 && count < COUNTS ? segmentOfCount[count] : segment(value);
    double along =
        Math.max(0, Math.min(1, (value - bends[below]) / (bends[below + 1] - bends[below])));
    for (int k = 0, at = below * sums.length; k < sums.length; k++, at++) {
      sums[k] += (1 - along) * heights[at] + along * heights[at + sums.length];
    }
  }

  /**
   * The bend at which the segment nearest a number starts. The search has no branch for the
   * processor to guess.
   */
  private int segment(double value) {
    int below = 0;
    for (int span = bends.length - 1; span > 1; span -= span / 2) {
      below += bends[below + span / 2] <= value ? span / 2 : 0;
    }
    return below;
  }
}
