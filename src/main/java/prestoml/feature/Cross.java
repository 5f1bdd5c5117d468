package prestoml.feature;

import java.util.List;
import prestoml.parse.CellSource;
import prestoml.parse.Variable;

/** The levels of two categories together, each as its own term spells it. */
public record Cross(CategoryTerm first, CategoryTerm second) implements Variable.Nominal {
  public static final String JOINT = " x ";

  @Override
  public String name() {
    return first.name() + JOINT + second.name();
  }

  @Override
  public List<CellSource> inputs() {
    return List.of(first.source(), second.source());
  }

  /** A backslash keeps a joint within the first level from being taken for the one after it. */
  @Override
  public List<String> levels(Object[] values) {
    String left = first.spelling((String) values[0]).replace("\\", "\\\\").replace(" x", " \\x");
    return List.of(left + JOINT + second.spelling((String) values[1]));
  }
}
