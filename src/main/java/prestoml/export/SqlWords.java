package prestoml.export;

import java.text.Normalizer;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import prestoml.parse.Words;

/** The words of a text, as {@link Words} finds them. */
final class SqlWords {
  /** Starts each entry of {@link #FOLDS}, and is in none. */
  private static final String ENTRY = "\u00a4";

  /** Each character that NFKC changes, followed by what it becomes. */
  private static final String FOLDS =
      characters()
          .mapToObj(Character::toString)
          .filter(own -> !own.equals(folded(own)))
          .map(own -> ENTRY + own + folded(own))
          .collect(Collectors.joining());

  /** Of the characters that are left once all others have become spaces. */
  private static final String UNSPACED = ranges(Words::isInWord, Words::isUnspaced);

  private static final String IDEOGRAPHS =
      ranges(Words::isInWord, c -> Words.isUnspaced(c) && Character.isIdeographic(c));

  /** A kana's voicing mark, or Korean letters, which NFKC would join to their neighbour. */
  private static final String APART =
      "[\\x{3099}\\x{309A}]|[\\x{1100}-\\x{1112}][\\x{1161}-\\x{1175}]";

  private SqlWords() {}

  private static IntStream characters() {
    return IntStream.rangeClosed(1, Character.MAX_CODE_POINT).filter(Character::isDefined);
  }

  private static String folded(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKC);
  }

  /**
   * For a pattern's brackets: those {@code among} some characters that are wanted. No mark of a
   * pattern may be.
   */
  private static String ranges(IntPredicate among, IntPredicate wanted) {
    int[] all = IntStream.rangeClosed(1, Character.MAX_CODE_POINT).filter(among).toArray();
    StringBuilder ranges = new StringBuilder();
    for (int i = 0; i < all.length; i++) {
      if (wanted.test(all[i]) && (i == 0 || !wanted.test(all[i - 1]))) {
        ranges.appendCodePoint(all[i]).append('-');
      }
      if (wanted.test(all[i]) && (i + 1 == all.length || !wanted.test(all[i + 1]))) {
        ranges.appendCodePoint(all[i]);
      }
    }
    return ranges.toString();
  }

  /** An array, with repeats. */
  static Sql of(Query query, String column, Sql text) {
    SqlDialect dialect = query.dialect();
    // PostgreSQL's classes of letters depend on its locale.
    String inWord =
        dialect == SqlDialect.POSTGRES
            ? ranges(c -> true, Words::isInWord)
            : "_\\p{L}\\p{Nd}\\p{Mn}\\p{Mc}";
    Sql runs =
        query.let(
            dialect.replaced(
                dialect.lower(compatible(query, column, text)), "[^" + inWord + "]+", " "));
    String unspaced = "[" + UNSPACED + "]";
    // A pattern's matches do not overlap, so every other two neighbours are found without each
    // run's first character.
    return Sql.join(
        " || ",
        List.of(
            dialect.allMatches(
                dialect.replaced(runs, unspaced + "{2,}", " "),
                "[^ " + UNSPACED + "]+|" + unspaced),
            dialect.allMatches(runs, "[" + IDEOGRAPHS + "]"),
            dialect.allMatches(runs, unspaced + "{2}"),
            dialect.allMatches(
                dialect.replaced(runs, unspaced + "(" + unspaced + "*)", " $1"),
                unspaced + "{2}")));
  }

  /** In NFKC, for which only PostgreSQL has a function. The others look up each character. */
  private static Sql compatible(Query query, String column, Sql text) {
    SqlDialect dialect = query.dialect();
    if (dialect == SqlDialect.POSTGRES) {
      return Sql.of("normalize(%s, NFKC)", text);
    }
    Sql each =
        Sql.of(
            "CASE WHEN ascii(own) < 160 THEN own ELSE COALESCE(NULLIF(split_part(split_part(%1$s, '%2$s' || own, 2), '%2$s', 1), ''), own) END",
            dialect.literal(FOLDS), ENTRY);
    Sql all =
        Sql.of(
            dialect == SqlDialect.SPARK
                ? "array_join(transform(%s, own -> %s), '')"
                : "array_to_string([%2$s FOR own IN %1$s], '')",
            dialect.allMatches(text, "(?s)."),
            each);

    Sql folded =
        query.let(
            new Sql.Case()
                .when(dialect.matches(text, "[^ -~]"), dialect.composed(all))
                .otherwise(text));
    return dialect.composes()
        ? folded
        : new Sql.Case()
            .when(
                dialect.matches(folded, APART),
                dialect.asText(
                    new SqlCells(query).refuse(column, text, "in Unicode's composed form (NFKC)")))
            .otherwise(folded);
  }
}
