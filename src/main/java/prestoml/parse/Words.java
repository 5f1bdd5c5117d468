package prestoml.parse;

import java.lang.Character.UnicodeScript;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Splits text into words, which are runs of letters, digits, marks and underscores, in lower case.
 * In a script that has no spaces, each two neighbouring characters are a word, and so is each
 * Chinese character.
 */
public final class Words {
  private static final Set<UnicodeScript> UNSPACED =
      EnumSet.of(
          UnicodeScript.HAN,
          UnicodeScript.HIRAGANA,
          UnicodeScript.KATAKANA,
          UnicodeScript.THAI,
          UnicodeScript.LAO,
          UnicodeScript.KHMER,
          UnicodeScript.MYANMAR,
          UnicodeScript.TIBETAN);

  /** No earlier character is of those scripts. */
  private static final int FIRST_UNSPACED = 0x0E00;

  /** Lengthens a vowel in either kind of kana, and so has no script of its own. */
  private static final int LONG_VOWEL = 0x30FC;

  private Words() {}

  /** In order, with any repeats. */
  public static List<String> of(String text) {
    int[] points =
        Normalizer.normalize(text, Normalizer.Form.NFKC)
            .toLowerCase(Locale.ROOT)
            .codePoints()
            .toArray();
    List<String> words = new ArrayList<>();
    int from = 0;
    while (from < points.length) {
      boolean unspaced = isUnspaced(points[from]);
      int to = from;
      while (to < points.length && isInWord(points[to]) && isUnspaced(points[to]) == unspaced) {
        to++;
      }
      if (unspaced && to > from + 1) {
        addNeighbours(points, from, to, words);
      } else if (to > from) {
        words.add(new String(points, from, to - from));
      }
      from = Math.max(to, from + 1);
    }
    return words;
  }

  private static void addNeighbours(int[] points, int from, int to, List<String> words) {
    for (int i = from; i < to; i++) {
      if (Character.isIdeographic(points[i])) {
        words.add(new String(points, i, 1));
      }
      if (i + 1 < to) {
        words.add(new String(points, i, 2));
      }
    }
  }

  public static boolean isInWord(int point) {
    int type = Character.getType(point);
    return Character.isLetterOrDigit(point)
        || point == '_'
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK;
  }

  /** Whether a character is of a script that has no spaces between its words. */
  public static boolean isUnspaced(int point) {
    return point >= FIRST_UNSPACED
        && (point == LONG_VOWEL || UNSPACED.contains(UnicodeScript.of(point)));
  }
}
