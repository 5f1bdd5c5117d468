package prestoml.blocks;

import java.util.List;
import java.util.function.IntFunction;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;

/** Refuses rows that no funnel can be fitted to. */
public final class CensusChecks {

  private CensusChecks() {}

  /**
   * Checks that there are rows, and that each stage has some. {@code label} starts a sentence about
   * the outcome.
   */
  public static void checkStages(Census census, String label, List<String> names) {
    checkWeight(census);
    IntFunction<String> describe =
        stage ->
            (names.get(stage).equals(String.valueOf(stage))
                ? "stage " + stage
                : Cells.quote(names.get(stage)));
    if (census.rows(census.stages() - 1) == census.rows()) {
      throw new BadInputException(
          label
              + " holds only one stage, "
              + describe.apply(census.stages() - 1)
              + ". A funnel needs at least two.");
    }
    for (int stage = 0; stage < names.size(); stage++) {
      if (census.rows(stage) == 0) {
        throw new BadInputException(
            label
                + " has no row at "
                + describe.apply(stage)
                + ", so that stage is empty. Every stage needs a row with positive weight; check the order of the stages, or merge an empty one with its neighbour."
                + (stage == 0 && names.get(0).equals("0") ? " Labels start at 0." : ""));
      }
    }
  }

  public static void checkWeight(Census census) {
    if (census.rows() == 0) {
      throw noRows();
    }
    if (!(census.weight() < 1e140 && census.weight() > 1e-140)) {
      throw new BadInputException(
          "The weights sum to "
              + census.weight()
              + ", too extreme a scale for double precision. Rescale them.");
    }
  }

  public static void checkSize(Census census) {
    long coefficients = (long) census.numFeatures() * (census.stages() - 1);
    if (coefficients > ModelLimits.MAX_COEFFICIENTS) {
      throw new BadInputException(
          census.numFeatures()
              + " features at "
              + (census.stages() - 1)
              + " boundaries make "
              + coefficients
              + " coefficients, and the limit is "
              + ModelLimits.MAX_COEFFICIENTS
              + ". Hash the features into fewer columns, or merge stages.");
    }
  }

  public static BadInputException noRows() {
    return new BadInputException(
        "There are no rows to fit: the input is empty, or every weight is 0.");
  }
}
