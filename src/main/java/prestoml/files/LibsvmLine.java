package prestoml.files;

import java.util.Optional;
import java.util.TreeMap;
import prestoml.parse.Cells;
import prestoml.util.BadInputException;
import prestoml.util.ModelLimits;

/**
 * One line of LIBSVM text: a label, then index:value pairs. Unlike Spark's reader, it takes indices
 * from 0 too, in any order.
 */
record LibsvmLine(String label, TreeMap<Integer, Double> values) {
  /** Empty for a blank line or a comment. */
  static Optional<LibsvmLine> of(String line) {
    String bare = Cells.text(line.replaceFirst("(?s)#.*", ""));
    if (bare.isEmpty()) {
      return Optional.empty();
    }
    String[] words = bare.split("\\s+", -1);
    TreeMap<Integer, Double> values = new TreeMap<>();
    for (int i = words.length > 1 && words[1].startsWith("qid:") ? 2 : 1; i < words.length; i++) {
      int colon = words[i].indexOf(':');
      double index = colon < 0 ? Double.NaN : Cells.number(words[i].substring(0, colon), false);
      double value =
          words[i].contains(",") ? Double.NaN : Cells.number(words[i].substring(colon + 1), false);
      if (!(index >= 0 && index < ModelLimits.MAX_FEATURES && index == Math.rint(index))
          || Double.isNaN(value)
          || values.put((int) index, value) != null) {
        throw new BadInputException(
            "The LIBSVM line %s has %s, but needs each index once, under %s, with a colon and a number.",
            Cells.quote(line), Cells.quote(words[i]), ModelLimits.MAX_FEATURES);
      }
    }
    if (words[0].contains(":") || words[0].contains(",")) {
      throw new BadInputException(
          "The LIBSVM line " + Cells.quote(line) + " must begin with one label.");
    }
    return Optional.of(new LibsvmLine(words[0], values));
  }
}
