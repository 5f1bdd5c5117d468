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
          "%s holds only one stage, %s. A funnel needs at least two.",
          label, describe.apply(census.stages() - 1));
    }
    for (int stage = 0; stage < names.size(); stage++) {
      if (census.rows(stage) == 0) {
        throw new BadInputException(
            "%s has no row at %s, so that stage is empty. Every stage needs a row with positive weight; check the order of the stages, or merge an empty one with its neighbour.%s",
            label,
            describe.apply(stage),
            stage == 0 && names.get(0).equals("0") ? " Labels start at 0." : "");
      }
    }
  }

  public static void checkWeight(Census census) {
    if (census.rows() == 0) {
      throw noRows();
    }
    if (!(census.weight() < 1e140 && census.weight() > 1e-140)) {
      throw new BadInputException(
          "The weights sum to %s, too extreme a scale for double precision. Rescale them.",
          census.weight());
    }
  }

  public static void checkSize(Census census) {
    long coefficients = (long) census.numFeatures() * (census.stages() - 1);
    if (coefficients > ModelLimits.MAX_COEFFICIENTS) {
      throw new BadInputException(
          "%s features at %s boundaries make %s coefficients, and the limit is %s. Hash the features into fewer columns, or merge stages.",
          census.numFeatures(), census.stages() - 1, coefficients, ModelLimits.MAX_COEFFICIENTS);
    }
  }

  public static BadInputException noRows() {
    return new BadInputException(
        "There are no rows to fit: the input is empty, or every weight is 0.");
  }
}
