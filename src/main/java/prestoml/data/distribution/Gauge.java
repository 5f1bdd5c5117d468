package prestoml.data.distribution;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.feature.CurveTerm;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.feature.LevelIndex;
import prestoml.feature.Term;
import prestoml.feature.Vocabulary;
import prestoml.model.Bins;
import prestoml.parse.LevelSource;
import prestoml.parse.Variable;

/** One of a model's variables, and how its values are counted. */
public sealed interface Gauge extends Serializable {
  /** The place of a value that training never had. */
  int OUTSIDE = -1;

  Variable variable();

  /**
   * One value, or one of a cell's tokens.
   *
   * @param place a level's among the known ones, 0 for an amount within its range, or {@link
   *     #OUTSIDE}
   */
  record Mark(int bin, int place) {}

  /** From the value of each input, of which the first is present. */
  Mark[] read(Object[] values, Bins bins);

  /** How many places there are, if they stand for levels; else 0. */
  default int levels() {
    return 0;
  }

  default String name() {
    return variable().name();
  }

  default String column() {
    return variable().inputs().get(0).column();
  }

  /** Numbers, which training had from {@code low} to {@code high}. */
  record Amount(Variable.Numeric variable, double low, double high, Bins bins) implements Gauge {
    @Override
    public Mark[] read(Object[] values, Bins within) {
      double value = variable.number(values);
      // A number that was written out and read again may have moved in its last digits.
      double slack = 1e-6 * (high - low);
      return Double.isNaN(value)
          ? new Mark[0]
          : new Mark[] {
            new Mark(within.of(value), value < low - slack || value > high + slack ? OUTSIDE : 0)
          };
    }
  }

  /** The levels of a category, or tags or words. */
  final class Named implements Gauge {
    private final Vocabulary vocabulary;

    // Rebuilt after shipping, so that the names travel once.
    private transient LevelIndex index;

    Named(Vocabulary vocabulary) {
      this.vocabulary = vocabulary;
    }

    @Override
    public Variable.Nominal variable() {
      return vocabulary.source();
    }

    @Override
    public int levels() {
      return vocabulary.levels().size();
    }

    @Override
    public Mark[] read(Object[] values, Bins bins) {
      index = index == null ? new LevelIndex(vocabulary.levels()) : index;
      List<String> levels = variable().levels(values);
      Mark[] marks = new Mark[levels.size()];
      for (int i = 0; i < marks.length; i++) {
        int place = index.position(levels.get(i));
        String spelt = place < 0 ? index.spelling(levels.get(i)) : index.levels().get(place);
        marks[i] = new Mark(bins.of(spelt), place);
      }
      return marks;
    }
  }

  /** Levels of which a model can only tell whether it has seen them. */
  record Tested(LevelSource variable, Domain.LevelTest seen) implements Gauge {
    @Override
    public Mark[] read(Object[] values, Bins bins) {
      return new Mark[] {new Mark(0, seen.test((String) values[0]) ? 0 : OUTSIDE)};
    }
  }

  /** A time, of which only the gaps count: new rows always have other dates. */
  record Time(LevelSource variable) implements Gauge {
    @Override
    public Mark[] read(Object[] values, Bins bins) {
      return new Mark[] {new Mark(0, 0)};
    }
  }

  /**
   * Those of a model from {@code train}. Pairs have none, and neither has a vector that is used as
   * it is.
   */
  static List<Gauge> of(FeatureMap features) {
    List<Gauge> gauges = new ArrayList<>();
    for (Term term : features.terms()) {
      if (term instanceof CurveTerm own) {
        double[] range = own.range();
        gauges.add(new Amount(own.source(), range[0], range[1], Bins.of(own.curve())));
      }
      term.vocabulary()
          .filter(own -> !term.isPair() && !LevelSource.isTime(own.source()))
          .map(Named::new)
          .ifPresent(gauges::add);
    }
    return withTimes(gauges, features);
  }

  /** Those of the paper's model, which has only these {@code domains} to go by. */
  static List<Gauge> of(FeatureMap features, List<Domain> domains) {
    List<Gauge> gauges = new ArrayList<>();
    for (Domain domain : domains) {
      if (domain instanceof Domain.Numbers own) {
        gauges.add(new Amount(own.source(), own.low(), own.high(), Bins.ONE));
      } else if (domain instanceof Domain.Levels own && !LevelSource.isTime(own.source())) {
        gauges.add(new Tested(own.source(), own.seen()));
      }
    }
    return withTimes(gauges, features);
  }

  private static List<Gauge> withTimes(List<Gauge> others, FeatureMap features) {
    Set<String> columns = others.stream().map(Gauge::column).collect(Collectors.toSet());
    Stream<Gauge> times =
        Domain.Gaps.of(features, Map.of()).stream()
            .map(Domain.Gaps::source)
            .filter(source -> LevelSource.isTime(source) && !columns.contains(source.column()))
            .map(source -> new Time((LevelSource) source));
    return Stream.concat(others.stream(), times).toList();
  }
}
