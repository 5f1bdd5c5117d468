package prestoml.files;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import prestoml.parse.Cells;
import prestoml.spark.sql.Names;
import prestoml.util.BadInputException;

/**
 * The name of a table in a catalog, such as {@code ads.clicks}.
 *
 * @param certain whether it was marked as a table's, and so cannot be a path
 */
public record TableName(List<String> parts, boolean certain) {
  private static final String MARK = "table:";

  /** Empty if the text can only be a path. */
  public static Optional<TableName> of(String text) {
    if (text.startsWith(MARK)) {
      List<String> parts = Names.parts(text.substring(MARK.length()));
      if (parts.isEmpty()) {
        throw new BadInputException(
            Cells.quote(text)
                + " is not a table's name. Write table:schema.name, with backticks around a part that has a dot.");
      }
      return Optional.of(new TableName(parts, true));
    }
    List<String> parts = Names.parts(text);
    boolean plain = text.replaceAll("`[^`]*`", "").matches("[\\p{L}\\p{N}_.-]*");
    return parts.isEmpty() || !plain || (parts.size() > 1 && Format.ofName(text).isPresent())
        ? Optional.empty()
        : Optional.of(new TableName(parts, false));
  }

  /** The only form in which the name reaches Spark. */
  String quoted() {
    return Names.quoted(parts);
  }

  public String last() {
    return parts.get(parts.size() - 1);
  }

  /** Another table's name in the same schema. */
  TableName sibling(String name) {
    List<String> other = new ArrayList<>(parts);
    other.set(parts.size() - 1, name);
    return new TableName(other, true);
  }

  @Override
  public String toString() {
    return Cells.printable(String.join(".", parts));
  }
}
