package prestoml.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import prestoml.util.Checks;
import prestoml.util.Features;
import prestoml.util.Indices;

/** A few of one term's features, each less its centre, to be multiplied with another term's. */
public record Factor(Term term, int[] positions, double[] centres) implements Serializable {
  /** A term of many levels takes part with so many. */
  public static final int MOST_LEVELS = 8;

  private static final double MOST_ROWS = 0.75;

  public Factor {
    Checks.require(
        positions.length == centres.length, "a pair's features and centres differ in number");
    Checks.requireFinite(centres, "a centre");
    Checks.require(
        Arrays.stream(positions).allMatch(i -> i >= 0 && i < term.size()),
        "a pair is of features that do not exist");
  }

  /** Each feature less its mean. */
  static Factor centred(Term term, IntStream positions, IntToDoubleFunction means) {
    int[] own = positions.toArray();
    return new Factor(term, own, Arrays.stream(own).mapToDouble(means).toArray());
  }

  /** The commonest levels. They are left uncentred, so that their products stay sparse. */
  static Factor ofCommonest(Term term, IntToDoubleFunction means) {
    return centred(term, commonest(term, means).limit(MOST_LEVELS).sorted(), i -> 0);
  }

  /**
   * The same of a category. Where those levels hold most rows they are centred, or their products
   * would sum to the other term's own effect and take it over.
   */
  static Factor ofCategory(Term term, IntToDoubleFunction means) {
    Factor sparse = ofCommonest(term, means);
    Factor centred = centred(term, Arrays.stream(sparse.positions), means);
    return (float) Arrays.stream(centred.centres).sum() > MOST_ROWS ? centred : sparse;
  }

  static IntStream commonest(Term term, IntToDoubleFunction means) {
    return Indices.sortedBy(term.size(), i -> -(float) means.applyAsDouble(i));
  }

  public int size() {
    return positions.length;
  }

  /** With only the positions that pass. */
  public Factor keeping(IntPredicate wanted) {
    int[] kept = IntStream.range(0, size()).filter(i -> wanted.test(positions[i])).toArray();
    return new Factor(
        term,
        Arrays.stream(kept).map(i -> positions[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> centres[i]).toArray());
  }

  /** From the values of the term's inputs. */
  double[] at(Object[] values) {
    Features.Builder row = new Features.Builder(Curve.LINES + Curve.DEPTH);
    term.encode(values, 0, row);
    return centred(row::get);
  }

  /** From each of the term's features. */
  double[] centred(IntToDoubleFunction features) {
    double[] centred = new double[size()];
    Arrays.setAll(centred, i -> features.applyAsDouble(positions[i]) - centres[i]);
    return centred;
  }

  Node collapse(IntToDoubleFunction weights) {
    double[] coefficients = new double[term.size()];
    double constant = 0;
    for (int i = 0; i < size(); i++) {
      coefficients[positions[i]] += weights.applyAsDouble(i);
      constant -= weights.applyAsDouble(i) * centres[i];
    }
    return new Node.Sum(constant, List.of(term.collapse(coefficients)));
  }

  /** The same features of the term after a refresh. */
  Factor grow(Refresh refresh) {
    Refresh.Grown grown = refresh.grown(term);
    List<Integer> sources = Arrays.stream(grown.sources()).boxed().toList();
    return new Factor(
        grown.term(), Arrays.stream(positions).map(sources::indexOf).toArray(), centres);
  }
}
