package prestoml.feature;

import java.util.ArrayList;
import java.util.List;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.NumberSource;
import prestoml.util.Features;

/**
 * A number as one feature, as in the paper's model; or, as a term of its own, the indicator that it
 * is missing.
 *
 * @param mean what stands in for a missing number
 */
public record LinearTerm(NumberSource source, double mean, Part part) implements Term {
  public enum Part {
    /** The number, which training never missed. */
    ALONE,
    /** The number, whose indicator is another term. */
    FLAGGED,
    INDICATOR
  }

  @Override
  public String name() {
    return source.name();
  }

  @Override
  public List<CellSource> inputs() {
    return List.of(source);
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public String featureName(int position) {
    return part == Part.INDICATOR ? name() + "=" + Cells.MISSING : name();
  }

  private double slope() {
    return part == Part.INDICATOR ? 0 : 1;
  }

  private double ifMissing() {
    return part == Part.INDICATOR ? 1 : mean;
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    double value = (Double) values[0];
    out.add(start, Double.isNaN(value) ? ifMissing() : slope() * value);
  }

  @Override
  public Node collapse(double[] coefficients) {
    return new Node.Linear(source, coefficients[0] * slope(), coefficients[0] * ifMissing());
  }

  @Override
  public List<Domain> domains() {
    double any = Double.POSITIVE_INFINITY;
    Domain numbers = new Domain.Numbers(source, -any, any, mean, "mean", part == Part.FLAGGED);
    return part == Part.INDICATOR ? List.of() : List.of(numbers);
  }

  /** A new list of the numbers, and after them all the indicators of those that are flagged. */
  public static List<Term> withIndicators(List<LinearTerm> numbers) {
    List<Term> terms = new ArrayList<>(numbers);
    numbers.stream()
        .filter(number -> number.part == Part.FLAGGED)
        .forEach(number -> terms.add(new LinearTerm(number.source, number.mean, Part.INDICATOR)));
    return terms;
  }
}
