package prestoml.data.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.types.StructField;
import prestoml.data.ColumnNames;
import prestoml.data.FeatureChoice;
import prestoml.data.OptionName;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.feature.BagTerm;
import prestoml.feature.Term;
import prestoml.parse.Cells;
import prestoml.parse.TokenSource;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;

/** Decides which columns are tags or free text, and makes their terms. */
final class BagPlan {
  // Texts that each have so many rows, and are no more than so many, are names, such as those of
  // ads.
  private static final int ROWS_OF_A_NAME = 5;
  private static final int MOST_NAMES = 50_000;

  /** A column's use until its tokens are counted. */
  static final String USE = "tokens";

  private final boolean counts;
  private final Profile profile;
  private final FeatureChoice choice;
  private final List<TokenSource> sources = new ArrayList<>();

  /** {@code counts} says whether each row stands for many events. */
  BagPlan(Profile profile, FeatureChoice choice, boolean counts) {
    this.counts = counts;
    this.profile = profile;
    this.choice = choice;
  }

  /** Takes the column, if the user, its type or its cells say that it has tokens. */
  Optional<TokenSource> take(StructField field) {
    Optional<TokenSource> source = source(field);
    source.ifPresent(sources::add);
    if (isText(field.name()) && !isCategory(field.name())) {
      sources.add(sources.size() - 1, TokenSource.cells(field.name()));
    }
    return source;
  }

  private Optional<TokenSource> source(StructField field) {
    String column = field.name();
    ColumnProfile cells = profile.of(column);
    TokenDetector detector = TokenDetector.of(profile, column);
    if (choice.hints().tags().contains(column)) {
      return Optional.of(TokenSource.tags(column, detector.separator().orElse("")));
    }
    if (Schemas.isList(field)) {
      return Optional.of(TokenSource.tags(column, ""))
          .filter(own -> choice.kinds(column).isEmpty() && detector.hasNames(own));
    }
    if (choice.hints().text().contains(column)) {
      return Optional.of(TokenSource.words(column));
    }
    if (choice.kinds(column).isEmpty() && detector.looksLikeThousands()) {
      return Optional.of(TokenSource.tags(column, ","));
    }
    long present = profile.rows() - cells.missing;
    if (!choice.kinds(column).isEmpty()
        || 10 * cells.numeric() > 9 * present
        || 2 * (cells.withUnits + cells.dates) > present) {
      return Optional.empty();
    }
    return detector
        .tags()
        .filter(own -> !ColumnNames.isSequence(column))
        .or(
            () ->
                detector
                    .words()
                    .filter(
                        own ->
                            2 * cells.numeric() < present
                                && !ColumnNames.isCode(column)
                                && !ColumnNames.isPersonal(column)));
  }

  List<TokenSource> sources() {
    return sources;
  }

  /** Whether a column that was taken is a category too. */
  boolean isCategory(String column) {
    long distinct = profile.of(column).distinct();
    return isText(column)
        && !choice.hints().text().contains(column)
        && distinct <= MOST_NAMES
        && (counts || ROWS_OF_A_NAME * distinct <= profile.rows());
  }

  private boolean isText(String column) {
    return sources.contains(TokenSource.words(column));
  }

  /** Says in {@code uses}, {@code warnings} and {@code constants} what became of each column. */
  List<Term> terms(
      FeatureStats stats,
      Map<String, String> uses,
      List<String> warnings,
      Map<String, String> constants) {
    List<Term> terms = new ArrayList<>();
    for (TokenSource source : sources) {
      String column = source.column();
      List<String> tokens = stats.levels(source);
      if (tokens.equals(TokenSource.NONE) && profile.gaps(source) == profile.rows()) {
        uses.put(column, "not used: always empty");
        constants.put(column, "");
        continue;
      }
      terms.add(new BagTerm(source, tokens));
      long count = tokens.stream().filter(token -> !token.equals(Cells.MISSING)).count();
      uses.put(
          column,
          isCategory(column)
              ? uses.get(column) + "; its words get effects too"
              : describe(source, count));
      if (stats.pooled(source) > 0 && source.unit() != TokenSource.Unit.CELL) {
        warnings.add(
            Text.format(
                "The columns have more levels than can keep their names, so the rarest %,d {token|tokens} of column %s {is|are} left out. The Spark setting %s sets the limit.",
                stats.pooled(source), Cells.quote(column), LevelLimit.SETTING));
      }
    }
    return terms;
  }

  private String describe(TokenSource source, long tokens) {
    boolean guessed =
        choice.kinds(source.column()).isEmpty()
            && !Schemas.isList(profile.table().data().schema().apply(source.column()));
    return (source.unit() == TokenSource.Unit.WORDS
            ? Text.format(
                "text with %,d {word|words}; words and whole cells that repeat get effects", tokens)
            : Text.format("list with %,d {tag|tags}", tokens)
                + (source.separator().isEmpty()
                    ? ""
                    : ", split at "
                        + (source.separator().equals("\n")
                            ? "line ends"
                            : Cells.quote(source.separator()))))
        + (guessed ? " (" + profile.spell(OptionName.CATEGORICAL) + " overrules)" : "");
  }
}
