package prestoml.fit.bayes;

import java.util.Arrays;
import java.util.stream.IntStream;
import prestoml.blocks.Block;
import prestoml.blocks.FieldRows;

/**
 * An event's own part in its log-odds is about its residuals times the posterior covariance of its
 * features. The arrays are as {@link LeftOutPredictions} has them. For use by one thread.
 */
final class OwnParts {
  /** With more, a row takes longer to apply a response than to work it out. */
  private static final int FEW_BOUNDARIES = 12;

  private final double[] chains;
  private final double[] means;
  private final int[] dayOf;
  private final int[] slotOf;
  private final int[] slots;
  private final double[] values;

  /** One event's residuals, and the change that takes its part out. */
  private final double[] pull;

  private final double[] change;

  OwnParts(double[] chains, double[] means, int[] dayOf, int boundaries) {
    this.chains = chains;
    this.means = means;
    this.dayOf = dayOf;
    slotOf = IntStream.rangeClosed(1, means.length).toArray();
    slots = new int[means.length + 1];
    values = new double[slots.length];
    pull = new double[boundaries];
    change = new double[boundaries];
  }

  /**
   * Takes them out of a block's log-odds, and returns each row's day. Both arrays are as
   * [boundary][row].
   */
  int[] takeOut(Block block, double[][] residuals, double[][] logOdds) {
    int[] days = new int[block.size()];
    for (FieldRows field : FieldRows.of(block)) {
      int[] byEntry = new int[field.size()];
      if (pull.length <= FEW_BOUNDARIES && field.size() * pull.length < field.rows()) {
        byEntry(field, residuals, logOdds, byEntry);
      } else {
        byRow(field, residuals, logOdds, byEntry);
      }
      for (int row = 0; row < days.length; row++) {
        days[row] += byEntry[field.entry(row)];
      }
    }
    return days;
  }

  private void byRow(FieldRows field, double[][] residuals, double[][] logOdds, int[] days) {
    for (int row = 0; row < field.rows(); row++) {
      for (int k = 0; k < pull.length; k++) {
        pull[k] = residuals[k][row];
      }
      days[field.entry(row)] = respond(field, field.entry(row));
      for (int k = 0; k < pull.length; k++) {
        logOdds[k][row] += change[k];
      }
    }
  }

  /**
   * The change is linear in the residuals, so rows that share an entry share its response to each
   * of them.
   */
  private void byEntry(FieldRows field, double[][] residuals, double[][] logOdds, int[] days) {
    double[][] responses = new double[pull.length][field.size()];
    for (int pulled = 0; pulled < pull.length; pulled++) {
      Arrays.fill(pull, 0);
      pull[pulled] = 1;
      for (int entry = 0; entry < field.size(); entry++) {
        days[entry] = respond(field, entry);
        for (int k = 0; k < pull.length; k++) {
          responses[k][entry] = change[k];
        }
      }
      for (int k = 0; k < pull.length; k++) {
        addProducts(field, responses[k], residuals[pulled], logOdds[k]);
      }
    }
  }

  private static void addProducts(
      FieldRows field, double[] byEntry, double[] factors, double[] sums) {
    for (int row = 0, rows = field.rows(); row < rows; row++) {
      sums[row] += factors[row] * byEntry[field.entry(row)];
    }
  }

  /** Sets {@link #change} by one entry's features. Returns its day, or 0 if it has none. */
  private int respond(FieldRows field, int entry) {
    Arrays.fill(change, 0);
    int day = 0;
    for (int i = 1, count = field.gather(entry, slotOf, slots.length, slots, values);
        i < count;
        i++) {
      int column = slots[i] - 1;
      if (dayOf[column] >= 0) {
        day = dayOf[column];
      } else if (values[i] != 0) {
        // A dense row's zeros are passed over, so that it counts as its sparse twin does.
        double centred = values[i] - means[column];
        subtract(centred * centred, 2 * pull.length * column);
      }
    }
    return day;
  }

  /**
   * {@code square} times one column's covariance times the residuals: a sweep for the earlier
   * boundaries' part, and one for the later.
   */
  private void subtract(double square, int at) {
    int follows = at + pull.length;
    double carried = 0;
    for (int k = 0; k < pull.length; k++) {
      carried = chains[follows + k] * carried + chains[at + k] * pull[k];
      change[k] -= square * carried;
    }
    carried = 0;
    for (int k = pull.length - 2; k >= 0; k--) {
      carried = chains[follows + k + 1] * (carried + pull[k + 1]);
      change[k] -= square * chains[at + k] * carried;
    }
  }
}
