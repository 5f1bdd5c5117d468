package prestoml.parse;

import java.time.DayOfWeek;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The words of a date, in lower case and without dots. */
final class CalendarWords {
  /** A word that may stand in a date and adds nothing, such as a weekday. */
  static final int FILLER = 0;

  static final int UNKNOWN = -1;

  private static final Map<String, Integer> ENGLISH = words("en");

  private CalendarWords() {}

  /** Loading these takes a while, so it waits until English has failed. */
  private static final class Others {
    static final Map<String, Integer> WORDS =
        words("de fr es pt it nl sv da nb fi pl cs tr ru uk id");
  }

  /** The month's number, {@link #FILLER} or {@link #UNKNOWN}. */
  static int month(String word) {
    Integer month = ENGLISH.get(word);
    return month != null ? month : Others.WORDS.getOrDefault(word, UNKNOWN);
  }

  private static Map<String, Integer> words(String languages) {
    List<Locale> locales = Stream.of(languages.split(" ", -1)).map(Locale::forLanguageTag).toList();
    List<TextStyle> styles =
        List.of(
            TextStyle.FULL, TextStyle.SHORT, TextStyle.FULL_STANDALONE, TextStyle.SHORT_STANDALONE);
    Map<String, Integer> words = new HashMap<>(Map.of("sept", 9, "mrz", 3));
    for (Locale locale : locales) {
      for (TextStyle style : styles) {
        for (Month month : Month.values()) {
          words.putIfAbsent(plain(month.getDisplayName(style, locale)), month.getValue());
        }
      }
    }
    for (Locale locale : locales) {
      for (TextStyle style : styles) {
        for (DayOfWeek day : DayOfWeek.values()) {
          Stream.of(plain(day.getDisplayName(style, locale)).split("-", -1))
              .forEach(word -> words.putIfAbsent(word, FILLER));
        }
      }
    }
    Stream.of("st nd rd th of at de um uhr er \u00e0 \u0433 \u5e74 \u6708 \u65e5".split(" ", -1))
        .forEach(word -> words.putIfAbsent(word, FILLER));
    return words;
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replace(".", "");
  }
}
