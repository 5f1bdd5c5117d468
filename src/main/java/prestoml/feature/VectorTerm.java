package prestoml.feature;

import java.util.List;
import prestoml.parse.CellSource;
import prestoml.parse.VectorSource;
import prestoml.util.Features;

/** A vector whose entries are features as they are. */
public record VectorTerm(VectorSource source) implements Term {
  @Override
  public String name() {
    return source.column();
  }

  @Override
  public List<CellSource> inputs() {
    return List.of(source);
  }

  @Override
  public int size() {
    return source.size();
  }

  @Override
  public String featureName(int position) {
    return name() + "[" + position + "]";
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    Features vector = (Features) values[0];
    for (int i = 0; i < vector.values().length; i++) {
      out.add(start + (vector.indices() == null ? i : vector.indices()[i]), vector.values()[i]);
    }
  }

  @Override
  public Node collapse(double[] coefficients) {
    return new Node.Dot(source, coefficients);
  }
}
