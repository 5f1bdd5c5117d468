package prestoml.data.intake;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import prestoml.data.FeatureChoice;
import prestoml.data.Fields;
import prestoml.data.OptionName;
import prestoml.data.Role;
import prestoml.data.Table;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.TextSample;
import prestoml.parse.Cells;
import prestoml.parse.Properties;
import prestoml.spark.sql.Failures;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Iterators;
import prestoml.util.Text;
import scala.Tuple2;

/**
 * The keys of a table's {@link Properties} that are to be columns.
 *
 * @param names by column, of those columns
 */
record CommonKeys(Map<String, List<String>> names, List<String> warnings) {
  /** Of one column. */
  private static final int MOST_KEYS = 100;

  /** A key of fewer rows tells nothing. */
  private static final int LEAST_ROWS = 5;

  /** Fewer different cells, of which some are no objects, are the levels of a category. */
  private static final int LEAST_TEXTS = 20;

  /** Counts are written with so many digits, so that they sort as text. */
  private static final int DIGITS = 19;

  /** A job for each column of properties. */
  static CommonKeys of(ProfiledTable profiled) {
    Map<String, List<String>> names = new LinkedHashMap<>();
    List<String> warnings = new ArrayList<>();
    Table table = profiled.table();
    for (String column : profiled.choice().candidates(table)) {
      if (holdsProperties(profiled, column)) {
        List<String> keys =
            commonest(profiled, column).stream().map(key -> column + "." + key).toList();
        if (keys.size() > MOST_KEYS) {
          warnings.add(
              Text.format(
                  "Column %s has over %d keys, and only that many of the commonest are used.",
                  Cells.quote(column), MOST_KEYS));
        }
        if (keys.isEmpty()) {
          warnings.add(
              Text.format(
                  "Column %s has no key that %d rows share, so it is not used.",
                  Cells.quote(column), LEAST_ROWS));
        }
        names.put(column, keys.stream().limit(MOST_KEYS).sorted().toList());
      }
    }
    return new CommonKeys(names, warnings);
  }

  static boolean holdsProperties(ProfiledTable profiled, String column) {
    if (!Schemas.mayHoldProperties(profiled.table().data().schema().apply(column))
        || !profiled.choice().kinds(column).isEmpty()) {
      return false;
    }
    ColumnProfile cells = profiled.profile().of(column);
    List<String> texts = cells.sample.texts().stream().filter(text -> text.length() > 2).toList();
    long read = texts.stream().filter(text -> Properties.begins(text) && isReadable(text)).count();

    boolean enough = read == texts.size() || texts.size() >= LEAST_TEXTS;
    return enough
        && 2 * read > texts.size()
        && 2 * cells.numeric() < profiled.profile().rows() - cells.missing;
  }

  /** Of a list that the sample has cut short, the first entry tells. */
  private static boolean isReadable(String text) {
    return text.length() < TextSample.LONGEST
        ? Properties.tryRead(text).isPresent()
        : text.startsWith("{") || text.matches("(?s)\\[\\s*\\{\\s*.key.\\s*:.*");
  }

  /** From the commonest down. They are counted on the executors, since they may be ids. */
  private static List<String> commonest(ProfiledTable profiled, String column) {
    int position = profiled.batches().columns().indexOf(column);
    JavaRDD<String> ranked =
        profiled
            .batches()
            .rdd()
            .flatMapToPair(batch -> count(batch.cells(position), batch.counts(position), column))
            .reduceByKey(Long::sum)
            .filter(key -> key._2() >= LEAST_ROWS)
            .map(key -> (Long.MAX_VALUE - key._2()) + key._1());
    Map<String, String> spellings = new LinkedHashMap<>();
    try {
      for (String line : Failures.unwrapped(() -> ranked.takeOrdered(2 * MOST_KEYS))) {
        spellings.putIfAbsent(Properties.folded(line.substring(DIGITS)), line.substring(DIGITS));
      }
    } catch (BadInputException e) {
      throw new BadInputException(
          "%s: %s Mend the cell, or name the column in %s or %s.",
          profiled.table().locate(column, cell -> Properties.tryRead(cell).isEmpty()),
          e.getMessage(),
          profiled.table().spell(OptionName.CATEGORICAL),
          profiled.table().spell(OptionName.DROP));
    }
    return List.copyOf(spellings.values());
  }

  private static Iterator<Tuple2<String, Long>> count(Object[] cells, int[] rows, String column) {
    Map<String, Long> counts = new HashMap<>();
    for (int code = 0; code < cells.length; code++) {
      for (String key : Properties.read(cells[code], column).keySet()) {
        counts.merge(key, (long) rows[code], Long::sum);
      }
    }
    return Iterators.map(
        counts.entrySet().iterator(), own -> new Tuple2<>(own.getKey(), own.getValue()));
  }

  /** The table with a column for each key that has no other use. */
  Fields openedIn(Table table, FeatureChoice choice) {
    Map<String, List<String>> wanted = new LinkedHashMap<>();
    names.forEach(
        (column, keys) ->
            wanted.put(
                column,
                keys.stream()
                    .filter(
                        key ->
                            Names.own(table.data().schema(), key).isEmpty()
                                && choice.drop().stream().noneMatch(name -> isWithin(key, name)))
                    .toList()));
    return Fields.opened(table, choice, wanted, Role.PROPERTIES);
  }

  private static boolean isWithin(String key, String name) {
    return (Properties.folded(key) + ".").startsWith(Properties.folded(name) + ".");
  }

  /**
   * Refuses a key that the user named and that no row has. One that is to be dropped may be an
   * inner object; or only later events may have had it, if the rows are {@code journeys}.
   */
  void requireNamed(Table table, FeatureChoice choice, boolean journeys) {
    List<String> common = names.values().stream().flatMap(List::stream).toList();
    for (String name : choice.named()) {
      boolean excused =
          choice.drop().contains(name)
              && (journeys || common.stream().anyMatch(key -> isWithin(key, name)));
      if (!excused
          && Schemas.find(table.data().schema(), name).filter(Marks::isKey).isPresent()
          && table.guarded(
              () ->
                  Failures.unwrapped(
                      table.data().filter(Schemas.column(name).isNotNull())::isEmpty))) {
        throw new BadInputException(
            "There is no column %s, and no %s has such a key.%s",
            Cells.quote(name),
            journeys ? "journey's first event" : "row",
            common.isEmpty() ? "" : " The keys are " + Schemas.list(common) + ".");
      }
    }
  }
}
