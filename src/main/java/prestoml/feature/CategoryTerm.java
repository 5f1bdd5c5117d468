package prestoml.feature;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.CellSource;
import prestoml.parse.LevelSource;
import prestoml.parse.Variable;
import prestoml.util.Features;

/**
 * An indicator for each level of a {@link Vocabulary}. Any other level sets the pooled one, or
 * none.
 */
public final class CategoryTerm implements Term, Variable.Nominal {

  private final LevelSource source;
  private final Vocabulary vocabulary;
  private final String baseline;

  // Rebuilt after shipping, so that the names travel once.
  private transient volatile LevelIndex index;

  /** {@code baseline} is a level that was seen but has no indicator, or null. */
  public CategoryTerm(LevelSource source, List<String> levels, boolean pooled, String baseline) {
    this.source = source;
    vocabulary = new Vocabulary(source, levels, pooled);
    this.baseline = baseline;
  }

  public CategoryTerm(LevelSource source, List<String> levels, boolean pooled) {
    this(source, levels, pooled, null);
  }

  public LevelSource source() {
    return source;
  }

  public String baseline() {
    return baseline;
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
    return vocabulary.levels().size() + (vocabulary.pooled() ? 1 : 0);
  }

  private String level(int position) {
    return position < vocabulary.levels().size()
        ? vocabulary.levels().get(position)
        : Vocabulary.POOLED;
  }

  @Override
  public String featureName(int position) {
    return name() + "=" + level(position);
  }

  /** The row's level as {@link LevelIndex#spelling} gives it. */
  @Override
  public List<String> levels(Object[] values) {
    return List.of(spelling((String) values[0]));
  }

  String spelling(String level) {
    return index().spelling(level);
  }

  /** A level's own feature, or -1. */
  private int position(String level) {
    int found = index().position(level);
    return found < vocabulary.levels().size() ? found : -1;
  }

  /** Of the levels, and then of any baseline. */
  public LevelIndex index() {
    LevelIndex built = index;
    if (built == null) {
      built =
          new LevelIndex(
              Stream.concat(vocabulary.levels().stream(), Stream.ofNullable(baseline)).toList());
      index = built;
    }
    return built;
  }

  @Override
  public void encode(Object[] values, int start, Features.Builder out) {
    int position = position((String) values[0]);
    if (position >= 0 || vocabulary.pooled()) {
      out.add(start + (position >= 0 ? position : size() - 1), 1);
    }
  }

  @Override
  public Node collapse(double[] coefficients) {
    double otherwise = vocabulary.pooled() ? coefficients[size() - 1] : 0;
    Map<String, Double> values = new LinkedHashMap<>();
    IntStream.range(0, size())
        .filter(i -> coefficients[i] != otherwise)
        .forEach(i -> values.put(level(i), coefficients[i]));
    return new Node.Lookup(this, values, otherwise);
  }

  @Override
  public List<PriorGroups.Group> priorGroups() {
    return List.of(new PriorGroups.Group(name(), PriorGroups.Kind.CATEGORY, size()));
  }

  @Override
  public CovarianceForm covarianceForm() {
    return CovarianceForm.ONE_HOT;
  }

  @Override
  public EffectGrid effectGrid(int shares) {
    return EffectGrid.indicators(EffectGrid.Shape.LEVELS, size(), size(), this::level);
  }

  /** A weekday or an hour that training lacked is no surprise. */
  @Override
  public List<Domain> domains() {
    if (source.part() == LevelSource.Part.HOUR && size() > 1) {
      return List.of(new Domain.Hours(source));
    }
    return source.part() != null
        ? List.of()
        : List.of(new Domain.Levels(source, level -> index().position(level) >= 0));
  }

  @Override
  public Optional<Vocabulary> vocabulary() {
    return Optional.of(vocabulary);
  }

  /** Two levels are a flag. */
  @Override
  public Optional<Factor> asFactor(IntToDoubleFunction means) {
    return Optional.of(
        size() == 2
            ? Factor.centred(this, Factor.commonest(this, means).limit(1), means)
            : Factor.ofCategory(this, means));
  }

  @Override
  public Refresh.Grown grow(Refresh refresh) {
    List<String> levels = refresh.levels(this);
    return new Refresh.Grown(
        new CategoryTerm(source, levels, vocabulary.pooled(), baseline),
        IntStream.concat(
                levels.stream().mapToInt(this::position),
                IntStream.range(vocabulary.levels().size(), size()))
            .toArray());
  }
}
