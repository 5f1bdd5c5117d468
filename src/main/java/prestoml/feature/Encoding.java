package prestoml.feature;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.util.Checks;
import prestoml.util.ModelLimits;

/**
 * How a table's columns become features: the numbers, then a flag for each number that was ever
 * missing, then each category's indicators, then the hashed buckets. Part of the saved formats.
 *
 * @param buckets how many features the hashed columns share; 0 if there are none
 * @param sources for the categories and hashed columns whose levels are not their plain cells; null
 *     if there are none
 * @param offset null if the model has none
 */
public record Encoding(
    List<Numeric> numbers,
    List<Category> categories,
    List<String> hashed,
    int buckets,
    List<LevelSource> sources,
    NumberSource offset)
    implements Serializable {
  public Encoding {
    sources = sources == null || sources.isEmpty() ? null : List.copyOf(sources);
    numbers = List.copyOf(numbers);
    categories = List.copyOf(categories);
    hashed = List.copyOf(hashed);
    Checks.require(
        hashed.isEmpty() ? buckets == 0 : buckets > 0 && buckets <= ModelLimits.MAX_FEATURES,
        "the number of buckets is out of range");
  }

  public Encoding(
      List<Numeric> numbers, List<Category> categories, List<String> hashed, int buckets) {
    this(numbers, categories, hashed, buckets, null, null);
  }

  /** How the levels of a category or a hashed column are read. */
  public LevelSource source(String column) {
    return Stream.ofNullable(sources)
        .flatMap(List::stream)
        .filter(source -> source.column().equals(column))
        .findFirst()
        .orElseGet(() -> LevelSource.plain(column));
  }

  /**
   * A column of numbers.
   *
   * @param decimalComma whether text in it is written 1.234,5
   * @param fill what stands in for a missing value
   * @param flagsMissing whether a further feature marks the missing values
   */
  public record Numeric(String column, boolean decimalComma, double fill, boolean flagsMissing)
      implements Serializable {
    public Numeric {
      Objects.requireNonNull(column);
    }
  }

  /**
   * A column of categories. A value that is not among {@code levels} sets no indicator.
   *
   * @param baseline a level that was seen but has no indicator, or null
   */
  public record Category(String column, List<String> levels, String baseline)
      implements Serializable {
    public Category {
      Objects.requireNonNull(column);
      levels = List.copyOf(levels);
    }
  }

  /** The pipeline's column with the numeric features. */
  public static final String NUMBERS_NAME = "prestoml_numbers";

  /** The pipeline's column with the offset. */
  public static final String OFFSET_NAME = "prestoml_offset";

  /** The pipeline's column with a category's cleaned text. */
  public static String levelName(int position) {
    return "prestoml_level_" + position;
  }

  /** The name under which a hashed column's values are hashed, as {@code name=value}. */
  public static String hashName(int position) {
    return "prestoml_hashed_" + position;
  }

  /** The columns that are read. */
  public List<String> columns() {
    return Stream.of(
            numbers.stream().map(Numeric::column),
            categories.stream().map(Category::column),
            hashed.stream(),
            Stream.ofNullable(offset).map(NumberSource::column))
        .flatMap(names -> names)
        .toList();
  }

  /** The number of features. */
  public int size() {
    return numericSize()
        + categories.stream().mapToInt(category -> category.levels.size()).sum()
        + buckets;
  }

  /** The number of features that come from the numeric columns. */
  public int numericSize() {
    return numbers.size() + (int) numbers.stream().filter(Numeric::flagsMissing).count();
  }

  /** The column that each feature comes from, up to the hashed buckets. */
  public List<String> featureColumns() {
    return Stream.of(
            numbers.stream().map(Numeric::column),
            numbers.stream().filter(Numeric::flagsMissing).map(Numeric::column),
            categories.stream()
                .flatMap(
                    category ->
                        Collections.nCopies(category.levels.size(), category.column).stream()))
        .flatMap(names -> names)
        .toList();
  }

  public List<String> featureNames() {
    List<String> names = new ArrayList<>();
    numbers.forEach(number -> names.add(number.column));
    numbers.stream()
        .filter(Numeric::flagsMissing)
        .forEach(number -> names.add(number.column + "=" + Cells.MISSING));
    categories.forEach(
        category -> category.levels.forEach(level -> names.add(category.column + "=" + level)));
    IntStream.range(0, buckets).forEach(bucket -> names.add("(hashed)#" + bucket));
    return names;
  }

  /**
   * Writes the numeric features at the start of {@code into}, given the cell of each numeric
   * column.
   */
  public void encodeNumbers(IntFunction<Object> cells, double[] into) {
    int flag = numbers.size();
    for (int i = 0; i < numbers.size(); i++) {
      Numeric number = numbers.get(i);
      into[i] = Cells.numberOrMissing(cells.apply(i), number.decimalComma, number.column);
      boolean missing = Double.isNaN(into[i]);
      into[i] = missing ? number.fill : into[i];
      if (number.flagsMissing) {
        into[flag++] = missing ? 1 : 0;
      }
    }
  }
}
