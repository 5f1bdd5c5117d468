package prestoml.train;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.BinaryAttribute;
import prestoml.feature.PriorGroups;

/** Finds from a vector column's metadata which features came from one column. */
public final class FeatureGroups {
  private static final String UNNAMED = "features";

  /** A level or a bucket from the command line, or an entry of a vector that was assembled. */
  private static final Pattern PART = Pattern.compile("(?s)([^=]*=|\\(hashed\\)#).*|(.*_)\\d+");

  private FeatureGroups() {}

  /** Without {@code attributes}, all features are one group. */
  public static PriorGroups of(Attribute[] attributes, int features) {
    String[] groups = new String[features];
    Arrays.fill(groups, UNNAMED);
    for (int j = 0; j < attributes.length && j < features; j++) {
      String name = name(attributes, j);
      Matcher part = PART.matcher(name);
      if (part.matches() && part.group(1) != null) {
        groups[j] = part.group(1) + "*";
      } else if (isLevel(attributes, j)) {
        // OneHotEncoder's levels have bare names, to which VectorAssembler prefixes the column's
        // and an underscore.
        boolean continues =
            j > 0
                && isLevel(attributes, j - 1)
                && groups[j - 1].endsWith("_*")
                && name.startsWith(groups[j - 1].substring(0, groups[j - 1].length() - 1));
        groups[j] =
            continues
                ? groups[j - 1]
                : firstLevel(name, isLevel(attributes, j + 1) ? name(attributes, j + 1) : "");
      } else if (!name.isEmpty()) {
        groups[j] = part.matches() ? part.group(2) + "*" : name;
      }
    }
    return PriorGroups.named(features, j -> groups[j]);
  }

  /** What the name shares with the next, up to an underscore. */
  private static String firstLevel(String name, String next) {
    int end = name.lastIndexOf('_');
    while (end >= 0 && !next.startsWith(name.substring(0, end + 1))) {
      end = name.lastIndexOf('_', end - 1);
    }
    return end >= 0 ? name.substring(0, end + 1) + "*" : name.contains("_") ? name : "indicators";
  }

  private static boolean isLevel(Attribute[] attributes, int j) {
    return j < attributes.length && attributes[j] instanceof BinaryAttribute;
  }

  private static String name(Attribute[] attributes, int j) {
    return attributes[j].name().isDefined() ? attributes[j].name().get() : "";
  }
}
