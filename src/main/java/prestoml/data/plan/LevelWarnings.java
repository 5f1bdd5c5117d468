package prestoml.data.plan;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import prestoml.data.OptionName;
import prestoml.data.profile.ColumnProfile;
import prestoml.data.profile.Profile;
import prestoml.parse.Cells;
import prestoml.parse.LevelSource;
import prestoml.spark.sql.Schemas;
import prestoml.util.Text;

/** Warnings of a category's levels that may have been merged or split by their spelling. */
final class LevelWarnings {
  private static final Pattern ABBREVIATION = Pattern.compile("\\p{Lu}{2,5}");

  private LevelWarnings() {}

  static List<String> of(Profile profile, String column) {
    ColumnProfile cells = profile.of(column);
    return cells.levels == null
        ? List.of()
        : Stream.concat(
                ofNa(profile, column, cells).stream(), ofCase(profile, column, cells).stream())
            .toList();
  }

  /**
   * A file has one way of writing nothing, so NA beside empty cells is something. So it may be
   * among abbreviations.
   */
  private static Optional<String> ofNa(Profile profile, String column, ColumnProfile cells) {
    boolean doubtful =
        cells.naWords > 0
            && (cells.levels.get(Cells.MISSING) > cells.naWords
                || cells.levels.keySet().stream()
                    .allMatch(ABBREVIATION.asMatchPredicate().or(Cells.MISSING::equals)));
    return doubtful
        ? Optional.of(
            Text.format(
                "Column %s has 'NA' in %,d {row|rows}, which is read as missing. If it is a level, such as North America, name the column in %s; if not, in %s.",
                Cells.quote(column),
                cells.naWords,
                profile.spell(OptionName.LITERAL),
                profile.spell(OptionName.CATEGORICAL)))
        : Optional.empty();
  }

  private static Optional<String> ofCase(Profile profile, String column, ColumnProfile cells) {
    Map<String, List<String>> folded =
        cells.levels.keySet().stream()
            .sorted()
            .collect(Collectors.groupingBy(LevelSource::folded, TreeMap::new, Collectors.toList()));
    folded.values().removeIf(spellings -> spellings.size() == 1);
    return folded.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Text.format(
                "Column %s has levels that differ only in case, such as %s, and each gets its own effect. To merge them, name the column in %s; to keep them apart, in %s.",
                Cells.quote(column),
                Schemas.list(folded.values().iterator().next()),
                profile.spell(OptionName.IGNORE_CASE),
                profile.spell(OptionName.CATEGORICAL)));
  }
}
