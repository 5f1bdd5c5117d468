package prestoml.parse;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Dates and times as people and programs write them. The grammar is in docs/reference/tables.md.
 */
final class TimeText {
  private static final int LONGEST = 80;

  /**
   * Without those that several large countries use, such as IST. CST is America's, and BST
   * Britain's.
   */
  private static final Map<String, ZoneOffset> OFFSETS =
      offsets(
          "Z=0 UT=0 UTC=0 GMT=0 WET=0 WEST=1 BST=1 CET=1 CEST=2 MEZ=1 MESZ=2 EET=2 EEST=3 MSK=3 TRT=3 WAT=1 CAT=2 SAST=2 EAT=3"
              + " PKT=5 NPT=5.75 ICT=7 WIB=7 WITA=8 HKT=8 SGT=8 MYT=8 PHT=8 AWST=8 JST=9 KST=9 ACST=9.5 ACDT=10.5 AEST=10 AEDT=11 NZST=12 NZDT=13"
              + " BRT=-3 ART=-3 COT=-5 PET=-5 EST=-5 EDT=-4 CST=-6 CDT=-5 MST=-7 MDT=-6 PST=-8 PDT=-7 AKST=-9 AKDT=-8 HST=-10");

  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:^|[T\\h,:_])(\\d{1,2}):(\\d{2})(?::(\\d{2})(?:[.,](\\d{1,9}))?)?(?:\\h?([aApP])\\.?\\h?[mM]\\.?)?"
              + "(?:\\h?(?:(?:UTC|GMT)?([-+]\\d{1,2}(?::?\\d{2})?)(?:\\h[A-Z]{3,4})?|([A-Z]\\w+(?:/[-+\\w]+)+)|([A-Z]{1,4})))?"
              + "(?:\\[.*]|\\h\\(.*\\))?(?!\\w)");

  /** ISO 8601 without its dashes and colons. */
  private static final Pattern BASIC = Pattern.compile("(\\d{8}T\\d{2})(\\d{2})(\\d{2}.*)");

  private TimeText() {}

  /** From names and their hours east. */
  private static Map<String, ZoneOffset> offsets(String zones) {
    return Arrays.stream(zones.split(" ", -1))
        .map(zone -> zone.split("=", -1))
        .collect(
            Collectors.toMap(
                zone -> zone[0],
                zone -> ZoneOffset.ofTotalSeconds((int) (3600 * Double.parseDouble(zone[1])))));
  }

  /**
   * The moment in trimmed text. Null if there is none, or its day and month could be each other.
   */
  static Moment parse(String text, TimeFormat.Order order) {
    if (text.length() > LONGEST) {
      return null;
    }
    try {
      Moment iso = iso(text);
      return iso != null
          ? iso
          : any(
              text.indexOf('T') == 8 ? BASIC.matcher(text).replaceFirst("$1:$2:$3") : text, order);
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** The commonest spelling, without the cost of a pattern. */
  private static Moment iso(String text) {
    String shape = "0000-00-00T00:00:00.000000000";
    int end = text.length() - (text.endsWith("Z") ? 1 : 0);
    if (end < 19 || end == 20 || end > shape.length()) {
      return null;
    }
    for (int i = 0; i < end; i++) {
      char c = text.charAt(i);
      if (shape.charAt(i) == '0'
          ? !Cells.isDigit(c)
          : c != shape.charAt(i) && !(i == 10 && c == ' ')) {
        return null;
      }
    }
    return new Moment(
        LocalDate.of(number(text, 0, 4), number(text, 5, 7), number(text, 8, 10)),
        LocalTime.of(
            number(text, 11, 13),
            number(text, 14, 16),
            number(text, 17, 19),
            end > 19 ? nanos(text.substring(20, end)) : 0),
        end < text.length() ? ZoneOffset.UTC : null);
  }

  private static Moment any(String text, TimeFormat.Order order) {
    Matcher clock = CLOCK.matcher(text);
    if (text.indexOf(':') < 0 || !clock.find()) {
      return date(text, order);
    }
    int hour = Integer.parseInt(clock.group(1));
    if (clock.group(5) != null) {
      if (hour > 12) {
        return null;
      }
      hour = hour % 12 + (clock.group(5).equalsIgnoreCase("p") ? 12 : 0);
    }
    LocalTime time =
        LocalTime.of(
            hour,
            Integer.parseInt(clock.group(2)),
            clock.group(3) == null ? 0 : Integer.parseInt(clock.group(3)),
            clock.group(4) == null ? 0 : nanos(clock.group(4)));
    String rest = (text.substring(0, clock.start()) + " " + text.substring(clock.end())).strip();
    Moment date = rest.isEmpty() ? new Moment(null, time, null) : date(rest, order);
    return date == null || (date.day() == null && !rest.isEmpty())
        ? date
        : new Moment(date.day(), time, zone(clock));
  }

  private static ZoneId zone(Matcher clock) {
    if (clock.group(6) != null) {
      return ZoneOffset.of(clock.group(6).replaceFirst("^([-+])(\\d(?::?\\d{2})?)$", "$10$2"));
    }
    if (clock.group(8) != null && OFFSETS.containsKey(clock.group(8))) {
      return OFFSETS.get(clock.group(8));
    }
    String name = clock.group(7) != null ? clock.group(7) : clock.group(8);
    return name == null ? null : ZoneId.of(name);
  }

  private static Moment date(String text, TimeFormat.Order order) {
    List<String> numbers = new ArrayList<>();
    List<String> words = new ArrayList<>();
    for (int from = 0, to; from < text.length(); from = to) {
      char first = text.charAt(from);
      to = from + 1;
      while (to < text.length()
          && (Cells.isDigit(first)
              ? Cells.isDigit(text.charAt(to))
              : Character.isLetter(first) && Character.isLetter(text.charAt(to)))) {
        to++;
      }
      if (Cells.isDigit(first) || Character.isLetter(first)) {
        (Cells.isDigit(first) ? numbers : words).add(text.substring(from, to));
      } else if ("-/.,' ".indexOf(first) < 0 && !Character.isSpaceChar(first)) {
        return null;
      }
    }
    if (numbers.isEmpty()
        || numbers.size() > 3
        || numbers.stream().anyMatch(number -> number.length() > 8)) {
      return null;
    }
    int month = CalendarWords.FILLER;
    for (String word : words) {
      int named = CalendarWords.month(word.toLowerCase(Locale.ROOT));
      if (named == CalendarWords.UNKNOWN) {
        return null;
      }
      month = named == CalendarWords.FILLER ? month : named;
    }
    return month == CalendarWords.FILLER ? inDigits(numbers, text, order) : inMonth(numbers, month);
  }

  private static Moment inMonth(List<String> numbers, int month) {
    if (numbers.size() != 2) {
      return numbers.size() == 1 && year(numbers.get(0)) > 0 ? new Moment(null, null, null) : null;
    }
    int at = numbers.get(0).length() == 4 ? 0 : 1;
    return day(year(numbers.get(at)), month, Integer.parseInt(numbers.get(1 - at)));
  }

  private static Moment inDigits(List<String> numbers, String text, TimeFormat.Order order) {
    String first = numbers.get(0);
    int a = Integer.parseInt(first);
    if (numbers.size() == 1) {
      return first.length() == 8 ? day(a / 10_000, a / 100 % 100, a % 100) : null;
    }
    int b = Integer.parseInt(numbers.get(1));
    if (numbers.size() == 2) {
      boolean month =
          text.matches("(19|20)\\d\\d[-/]\\d\\d|\\d\\d?[-/](19|20)\\d\\d")
              && Math.min(a, b) >= 1
              && Math.min(a, b) <= 12;
      return month ? new Moment(null, null, null) : null;
    }
    if (first.length() == 4) {
      return day(a, b, Integer.parseInt(numbers.get(2)));
    }
    int year = year(numbers.get(2));
    boolean dotted = text.contains(first + ".");
    if (dotted && numbers.get(2).length() == 2 && first.length() + numbers.get(1).length() < 4) {
      // As likely a version's number.
      return null;
    }
    if (order == TimeFormat.Order.YEAR_FIRST) {
      return numbers.get(2).length() > 2
          ? null
          : day(year(first), b, Integer.parseInt(numbers.get(2)));
    }
    if (order != TimeFormat.Order.UNKNOWN) {
      return order == TimeFormat.Order.DAY_FIRST ? day(year, b, a) : day(year, a, b);
    }
    Moment likely = b <= 12 ? day(year, b, a) : day(year, a, b);
    return likely == null || dotted || a == b || Math.max(a, b) > 12 ? likely : null;
  }

  private static Moment day(int year, int month, int day) {
    return year < 1000
            || month < 1
            || month > 12
            || day < 1
            || day > Month.of(month).length(Year.isLeap(year))
        ? null
        : new Moment(LocalDate.of(year, month, day), null, null);
  }

  /** 0 unless it has two digits or four. Two are from 1969 to 2068, as in POSIX. */
  private static int year(String digits) {
    int year = Integer.parseInt(digits);
    return digits.length() == 4
        ? year
        : digits.length() == 2 ? year + (year < 69 ? 2000 : 1900) : 0;
  }

  private static int nanos(String fraction) {
    return number(fraction + "00000000", 0, 9);
  }

  private static int number(String text, int from, int to) {
    return Integer.parseInt(text, from, to, 10);
  }
}
