package prestoml.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.NumberSource;
import prestoml.util.Checks;
import prestoml.util.Features;

/**
 * Turns a row's raw cells into the features of each term in turn. Training, {@code transform} and
 * {@code predict} encode here, and the Scorer reads its {@link #values}. Immutable.
 */
public final class FeatureMap implements Serializable {

  private final List<Term> terms;
  private final NumberSource offset;
  private final int[] starts;
  private final List<String> columns;

  /** Each is read once for a row, however many terms use it. */
  private final List<CellSource> inputs;

  /** For each term, its positions in {@link #inputs}. */
  private final int[][] inputsOf;

  /** For each input, its position in {@link #columns}. */
  private final int[] columnOf;

  public FeatureMap(List<? extends Term> terms, Optional<NumberSource> offset) {
    this(terms, offset, source -> source);
  }

  private FeatureMap(
      List<? extends Term> terms, Optional<NumberSource> offset, UnaryOperator<CellSource> reader) {
    Checks.require(
        terms.stream().mapToLong(Term::size).sum() <= Integer.MAX_VALUE,
        "the number of features is out of range");
    this.terms = List.copyOf(terms);
    this.offset = (NumberSource) offset.map(reader).orElse(null);
    starts = IntStream.concat(IntStream.of(0), terms.stream().mapToInt(Term::size)).toArray();
    Arrays.parallelPrefix(starts, Integer::sum);
    Map<CellSource, Integer> sources = new LinkedHashMap<>();
    inputsOf =
        terms.stream()
            .map(
                term ->
                    term.inputs().stream().mapToInt(source -> number(sources, source)).toArray())
            .toArray(int[][]::new);
    inputs = sources.keySet().stream().map(reader).toList();
    Map<String, Integer> names = new LinkedHashMap<>();
    columnOf = inputs.stream().mapToInt(source -> number(names, source.column())).toArray();
    columns =
        Stream.concat(names.keySet().stream(), offset.stream().map(NumberSource::column)).toList();
  }

  private static <T> int number(Map<T, Integer> numbers, T key) {
    return numbers.computeIfAbsent(key, unused -> numbers.size());
  }

  public List<Term> terms() {
    return terms;
  }

  /** What is added to every boundary's linear predictor. */
  public Optional<NumberSource> offset() {
    return Optional.ofNullable(offset);
  }

  /** The level that moves with time, of which a model has one at most. */
  public Optional<TimeTerm> time() {
    return terms.stream().filter(TimeTerm.class::isInstance).map(TimeTerm.class::cast).findFirst();
  }

  /** The last day that had training rows, since 1970. */
  public Optional<Long> lastDay() {
    return time().map(own -> own.domain().last().toEpochDay());
  }

  /** The terms' distinct inputs. */
  public List<CellSource> inputs() {
    return inputs;
  }

  /**
   * The position among {@link #inputs} of one of them, or of the term's input that it reads for.
   */
  public int position(CellSource input) {
    return inputs.contains(input)
        ? inputs.indexOf(input)
        : terms.stream().flatMap(term -> term.inputs().stream()).distinct().toList().indexOf(input);
  }

  /** The columns that are read: those of the inputs, then any offset's. */
  public List<String> columns() {
    return columns;
  }

  public List<String> featureColumns() {
    return columns.subList(0, columns.size() - (offset == null ? 0 : 1));
  }

  /** The number of features. */
  public int size() {
    return starts[terms.size()];
  }

  /** A term's first feature; past the last term, the number of features. */
  public int start(int term) {
    return starts[term];
  }

  public int start(Term term) {
    return starts[terms.indexOf(term)];
  }

  /** Each feature's term. */
  public int[] termOf() {
    return IntStream.range(0, terms.size())
        .flatMap(t -> IntStream.range(starts[t], starts[t + 1]).map(unused -> t))
        .toArray();
  }

  public List<String> featureNames() {
    return terms.stream()
        .flatMap(term -> IntStream.range(0, term.size()).mapToObj(term::featureName))
        .toList();
  }

  /** A category speaks for the words of its levels. */
  public List<Domain> domains() {
    Map<Object, Domain> domains = new LinkedHashMap<>();
    for (Term term : terms) {
      term.domains()
          .forEach(
              own ->
                  domains.putIfAbsent(
                      own instanceof Domain.Levels ? own.source().column() : own, own));
    }
    return List.copyOf(domains.values());
  }

  /** With the offset read from this column, or with none. */
  public FeatureMap withOffset(Optional<String> column) {
    return new FeatureMap(
        terms, column.map(name -> NumberSource.of(name, offset != null && offset.decimalComma())));
  }

  /**
   * For a table that writes its cells in another way. {@code reader} takes each source as it was
   * trained; the terms stay as they are.
   */
  public FeatureMap readBy(UnaryOperator<CellSource> reader) {
    return new FeatureMap(terms, offset(), reader);
  }

  /**
   * {@code cells} gives the cell of each of {@link #columns}. A bad one is an
   * IllegalArgumentException.
   */
  public Features encode(IntFunction<Object> cells) {
    return encode(values(cells), offset(cells));
  }

  /** The value of each of {@link #inputs}, from the same {@code cells}. */
  public Object[] values(IntFunction<Object> cells) {
    Object[] values = new Object[columnOf.length];
    // All are fetched first, so that the waits for memory overlap.
    for (int input = 0; input < values.length; input++) {
      values[input] = cells.apply(columnOf[input]);
    }
    for (int input = 0; input < values.length; input++) {
      values[input] = read(input, values[input]);
    }
    return values;
  }

  /** A row's offset, or 0 if the model has none. */
  public double offset(IntFunction<Object> cells) {
    return offset == null ? 0 : offset.readOffset(cells.apply(columns.size() - 1));
  }

  /** Of a row with these {@link #values}. */
  public Features encode(Object[] values, double rowOffset) {
    Features.Builder features = new Features.Builder(Curve.DEPTH * terms.size());
    for (int term = 0; term < terms.size(); term++) {
      add(term, input -> values[input], features);
    }
    return features.build(size(), rowOffset);
  }

  /** The positions in {@link #inputs} of one term's. */
  public int[] inputsOf(int term) {
    return inputsOf[term].clone();
  }

  /** The features of one term alone. A row's are the sum of its terms'. */
  public Features encode(int term, IntFunction<Object> cells) {
    Features.Builder features = new Features.Builder(Curve.LINES + Curve.DEPTH);
    add(term, input -> read(input, cells.apply(columnOf[input])), features);
    return features.build(size());
  }

  /** The positions in {@link #columns} of the cells that one term depends on. */
  public int[] cellsOf(int term) {
    return Arrays.stream(inputsOf[term]).map(input -> columnOf[input]).toArray();
  }

  private Object read(int input, Object cell) {
    CellSource source = inputs.get(input);
    return source.value(
        source.readsVectors() || source.readsLists()
            ? cell
            : Cells.requirePlain(cell, source.column()));
  }

  private void add(int term, IntFunction<Object> valueOf, Features.Builder features) {
    Object[] values = new Object[inputsOf[term].length];
    for (int i = 0; i < values.length; i++) {
      values[i] = valueOf.apply(inputsOf[term][i]);
    }
    terms.get(term).encode(values, starts[term], features);
  }
}
