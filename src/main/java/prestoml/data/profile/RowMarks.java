package prestoml.data.profile;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.parse.Cells;

/**
 * Marks the cells by which a report sets its totals apart. A row's shape is the string of its
 * marks.
 *
 * @param labels where the cells that may be marked are in a row
 * @param usual for each of those that is an outcome's, its ordinary levels; else null
 * @param numeric for each, whether it holds amounts, in which a blank says nothing
 * @param measures where the numbers that a total adds up are
 */
public record RowMarks(
    int[] labels,
    List<Set<String>> usual,
    boolean[] numeric,
    int[] measures,
    boolean[] decimalCommas)
    implements Serializable {
  public static final char PLAIN = '.';
  public static final char BLANK = 'b';

  /** A word that may also be a name, as Total is. */
  static final char WORD = 'w';

  /** A word that means nothing else, or stands among numbers. */
  public static final char SURE_WORD = 's';

  /** An outcome that hardly any other row has. */
  public static final char ODD = 'x';

  private static final String WORDS =
      "totals?|totale|totaux|totales|totais|totaal|totalt|totalen|sum|summe|summa|suma|somme|soma|gesamt|insgesamt|overall|average|mean|mittelwert|razem|celkem|toplam|yhteens\\u00e4|i alt|\\u0432\\u0441\\u0435\\u0433\\u043e";

  private static final Pattern MAYBE =
      Pattern.compile("(?iuU)\\W*(?:(?:" + WORDS + ")\\b.*|.*\\b(?:" + WORDS + "))\\W*");

  /** As often a choice among others, like an age limit, as a total. */
  private static final Pattern ALL = Pattern.compile("(?iuU)\\W*(?:all|alle|todos|tous)\\W*");

  private static final Pattern SURELY =
      Pattern.compile(
          "(?iuU)\\W*(?:(?:"
              + WORDS
              + ")\\h?:.*|.*(?:\\b(?:grand[ _]total|sub[- _]?tota\\w+|sous-total|total g\\w+ral|totale complessivo|eindtotaal|gesamtergebnis|gesamtsumme|zwischensumme|teilergebnis|\\u0438\\u0442\\u043e\\u0433\\u043e?)\\b|[\\u5408\\u5c0f\\u7dcf\\u7e3d\\u603b][\\u8a08\\u8ba1](?!\\p{L})|\\ud569\\uacc4(?!\\p{L})).*)");

  private static final int LONGEST = 80;

  /** The mark of a cell in one of the {@link #labels}. */
  public char mark(int label, Object cell) {
    String text = Cells.text(cell);
    if (cell instanceof String
        && text.length() > 1
        && text.length() < LONGEST
        && text.chars().anyMatch(Character::isLetter)) {
      boolean maybe = MAYBE.matcher(text).matches();
      if ((maybe && numeric[label]) || SURELY.matcher(text).matches()) {
        return SURE_WORD;
      }
      if ((maybe || ALL.matcher(text).matches())
          && (usual.get(label) == null || !usual.get(label).contains(text))) {
        return WORD;
      }
    }
    if (usual.get(label) != null) {
      return usual.get(label).contains(Cells.level(cell)) ? PLAIN : ODD;
    }
    return !numeric[label] && (Cells.isBlank(text) || Cells.isMissing(text)) ? BLANK : PLAIN;
  }

  /** Whether a cell is a word that a total may go by. */
  public static boolean isWord(String text) {
    return text.length() < LONGEST
        && Stream.of(MAYBE, SURELY, ALL).anyMatch(word -> word.matcher(text).matches());
  }

  public String shape(IntFunction<Object> row) {
    char[] marks = new char[labels.length];
    for (int i = 0; i < marks.length; i++) {
      marks[i] = mark(i, row.apply(labels[i]));
    }
    return new String(marks);
  }

  /** 0 where there is no number. */
  public double measure(int measure, Object cell) {
    double value = Cells.numberOrFlag(cell, decimalCommas[measure]);
    return Double.isNaN(value) ? 0 : value;
  }

  public double[] measures(IntFunction<Object> row) {
    return IntStream.range(0, measures.length)
        .mapToDouble(j -> measure(j, row.apply(measures[j])))
        .toArray();
  }

  public static boolean has(String shape, char mark) {
    return shape.indexOf(mark) >= 0;
  }

  public static boolean hasWord(String shape) {
    return has(shape, WORD) || has(shape, SURE_WORD);
  }

  public static boolean isPlain(String shape) {
    return shape.chars().allMatch(mark -> mark == PLAIN);
  }
}
