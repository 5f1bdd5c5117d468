package prestoml.data.profile;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import prestoml.data.ColumnBatches;
import prestoml.data.Table;
import prestoml.feature.Domain;
import prestoml.feature.FeatureMap;
import prestoml.model.ScoringModel;
import prestoml.parse.CellSource;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.parse.NumberSource;
import prestoml.parse.TimeSource;
import prestoml.spark.sql.RawRows;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;

/** Checks the cells of a table that is to be scored against what a model saw in training. */
public record ScoringChecks(Profile profile, List<Domain> domains, Consumer<String> warn) {

  /** Fewer rows may all have one odd value by chance. */
  private static final int LEAST_ROWS = 20;

  /** Reads these columns once. */
  public static ScoringChecks read(
      Table table, List<String> columns, List<Domain> domains, Consumer<String> warn) {
    return new ScoringChecks(Profile.ofNewRows(table, columns, levels(domains)), domains, warn);
  }

  /** The same of all the columns of batches that are cached. */
  public static ScoringChecks of(
      Table table, ColumnBatches batches, List<Domain> domains, Consumer<String> warn) {
    return new ScoringChecks(Profile.ofNewRows(table, batches, levels(domains)), domains, warn);
  }

  private static Map<String, Domain.Levels> levels(List<Domain> domains) {
    Map<String, Domain.Levels> levels = new LinkedHashMap<>();
    for (Domain domain : domains) {
      if (domain instanceof Domain.Levels own) {
        levels.put(own.source().column(), own);
      }
    }
    return levels;
  }

  /** The columns of numbers or times in which a report's total has its name. */
  public List<String> namingTotals() {
    Set<String> categories = levels(domains).keySet();
    return profile.names().stream()
        .filter(name -> !categories.contains(name) && namesTotal(profile.of(name)))
        .toList();
  }

  private static boolean namesTotal(ColumnProfile cells) {
    return Stream.concat(
            Stream.of(cells.withPoint.stray, cells.withComma.stray), cells.times.strays())
        .anyMatch(stray -> stray != null && RowMarks.isWord(stray));
  }

  /** A column's cells as text, with null for the name of a total. */
  public static Column unlessTotal(String column) {
    UDF1<Object, String> text =
        cell -> cell == null || RowMarks.isWord(Cells.text(cell)) ? null : cell.toString();
    return functions.udf(text, DataTypes.StringType).apply(Schemas.column(column));
  }

  /** Checks every cell, and returns the model that reads them as this table writes them. */
  public ScoringModel adapt(ScoringModel model) {
    UnaryOperator<CellSource> readers = readers(model.features());
    warnOfChanges(model, readers);
    return model.readBy(readers);
  }

  /** Warns of every way in which the cells differ from training. */
  public void warnOfChanges(ScoringModel model, UnaryOperator<CellSource> readers) {
    warnOutside(readers);
    warnOfLosses(model.features(), model.gaps(), readers);
  }

  /**
   * Refuses cells that cannot be read, and says how this table writes each input and any offset.
   * Any other source stays as it is.
   */
  public UnaryOperator<CellSource> readers(FeatureMap features) {
    Map<CellSource, CellSource> readers = new HashMap<>();
    features.inputs().forEach(input -> readers.put(input, reader(input)));
    for (NumberSource own : features.offset().stream().toList()) {
      boolean decimalComma = checkNumbers(own.column(), own.decimalComma());
      readers.put(own, profile.offset(own.column(), decimalComma));
    }
    return source -> readers.getOrDefault(source, source);
  }

  private CellSource reader(CellSource input) {
    if (input instanceof NumberSource own && !own.readsVectors()) {
      return NumberSource.of(own.column(), checkNumbers(own.column(), own.decimalComma()));
    }
    if (input instanceof TimeSource own) {
      return own.with(new TimeColumn(profile, own.column()).reading(own.times()));
    }
    return input instanceof LevelSource own && own.times() != null
        ? own.with(new TimeColumn(profile, own.column()).reading(own.times()))
        : input;
  }

  /** Checks a column of numbers, and returns whether this table writes it with decimal commas. */
  private boolean checkNumbers(String column, boolean trainedWithCommas) {
    String doubtful = profile.of(column).ambiguous;
    boolean plain =
        profile.table().favoursDecimalPoint() && (doubtful == null || !doubtful.contains(","));
    boolean decimalComma =
        profile.decimalComma(column, plain ? Optional.empty() : Optional.of(trainedWithCommas));
    if (doubtful != null
        && !plain
        && decimalComma != profile.decimalComma(column, Optional.of(!trainedWithCommas))) {
      warn.accept(
          Text.format(
              "Column %s has %s, which is read as in training, as %s. If that is wrong: %s",
              Cells.quote(column),
              Cells.quote(doubtful),
              Cells.level(Cells.number(doubtful, decimalComma)),
              profile.table().decimalAdvice()));
    }
    profile.requireNumbers(column, decimalComma, "The model was fitted on numbers there.");
    return decimalComma;
  }

  /** Warns of cells that lie outside the domains. */
  public void warnOutside(UnaryOperator<CellSource> readers) {
    for (Domain domain : domains) {
      if (domain instanceof Domain.Numbers own && !own.source().readsVectors()) {
        warnOfRange(own, (NumberSource) readers.apply(own.source()));
      } else if (domain instanceof Domain.Levels own) {
        warnOfUnseen(own);
      } else if (domain instanceof Domain.Order own) {
        warnOfOrder(own, readers.apply(own.elapsed().from()), readers.apply(own.elapsed().to()));
      } else if (domain instanceof Domain.Days own) {
        LevelSource reader = (LevelSource) readers.apply(own.source());
        new TimeColumn(profile, reader.column())
            .lastDate(reader.times())
            .filter(last -> !last.isBefore(own.old()))
            .ifPresent(last -> warn.accept(own.warning()));
      }
    }
  }

  /** A profile knows one column at a time, so this reads both again. */
  private void warnOfOrder(Domain.Order order, CellSource from, CellSource to) {
    UDF2<Object, Object, Boolean> isBroken =
        (first, second) ->
            order.isBrokenBy(
                (Double) to.value(RawRows.plain(second))
                    - (Double) from.value(RawRows.plain(first)));
    Column broken =
        functions
            .udf(isBroken, DataTypes.BooleanType)
            .apply(Schemas.columns(List.of(from.column(), to.column())));
    if (!profile.table().guarded(profile.table().data().filter(broken)::isEmpty)) {
      warn.accept(order.warning());
    }
  }

  /** Of values that lie beyond the training range by over twice its width. */
  private void warnOfRange(Domain.Numbers domain, NumberSource reader) {
    ColumnProfile.Numbers values = profile.of(reader.column()).numbers(reader.decimalComma());
    double margin = 2 * (domain.high() - domain.low());
    boolean above = values.max > domain.high() + margin;
    if (values.count >= LEAST_ROWS
        && domain.isPlaceholder(values.min)
        && domain.isPlaceholder(values.max)) {
      warn.accept(domain.warning());
    } else if (values.count > 0 && (above || values.min < domain.low() - margin)) {
      warn.accept(
          Text.format(
              "Column %s reaches %s, far outside the training range of %s to %s. The scores of such rows may be far off.",
              Cells.quote(reader.column()),
              Cells.level(above ? values.max : values.min),
              Cells.level(domain.low()),
              Cells.level(domain.high())));
    }
  }

  /**
   * Warns of columns that have lost their values or their hours. {@code gaps} are those of
   * training.
   */
  public void warnOfLosses(
      FeatureMap features, Map<String, Double> gaps, UnaryOperator<CellSource> readers) {
    for (Domain.Gaps own : Domain.Gaps.of(features, gaps)) {
      long missing = profile.gaps(own.source());
      Optional<String> treatment = treatment(own);
      if (missing > 0 && (treatment.isPresent() || own.isSurprisedBy(missing, profile.rows()))) {
        warn.accept(
            Text.format(
                "Column %s is missing in %,d {row|rows} (%s)%s.%s",
                Cells.quote(own.source().column()),
                missing,
                Text.share((double) missing / (double) profile.rows()),
                own.inTraining(),
                treatment.orElse("")));
      }
    }
    hourless(features, readers).forEach(own -> warn.accept(own.warning()));
  }

  /** The times that had hours in training, and have lost them. */
  public List<Domain.Hours> hourless(FeatureMap features, UnaryOperator<CellSource> readers) {
    return features.domains().stream()
        .filter(Domain.Hours.class::isInstance)
        .map(Domain.Hours.class::cast)
        .filter(
            own ->
                new TimeColumn(profile, own.source().column())
                    .lacksHours(((LevelSource) readers.apply(own.source())).times()))
        .toList();
  }

  /** What becomes of a gap, if the model has not learnt what one means. */
  private Optional<String> treatment(Domain.Gaps gaps) {
    for (Domain domain : domains) {
      if (domain.source().column().equals(gaps.source().column())) {
        if (domain instanceof Domain.Numbers own && !own.flagsMissing()) {
          return Optional.of(" Such rows are given the training " + own.fillName() + ".");
        }
        if (domain instanceof Domain.Days && !(gaps.share() > 0)) {
          return Optional.of(" Such rows are given the latest rate.");
        }
      }
    }
    return Optional.empty();
  }

  private void warnOfUnseen(Domain.Levels domain) {
    ColumnProfile cells = profile.of(domain.source().column());
    if ((double) cells.unseen > domain.usualUnseen() * (double) profile.rows()) {
      List<String> names =
          cells.namedLevels().keySet().stream().filter(domain.seen().negate()).sorted().toList();
      warn.accept(
          Text.format(
              "Column %s has levels that the model has not seen in %,d {row|rows}. They get no effect of their own%s.",
              Cells.quote(domain.source().column()),
              cells.unseen,
              names.isEmpty() ? "" : ": " + Schemas.list(names)));
    }
  }
}
