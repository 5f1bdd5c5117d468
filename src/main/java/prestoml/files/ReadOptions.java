package prestoml.files;

import java.nio.charset.Charset;
import java.util.Optional;

/** What the user said about a file, in place of detection. */
public record ReadOptions(
    Optional<Character> delimiter,
    Optional<Charset> encoding,
    Optional<Boolean> decimalComma,
    boolean multiline) {
  public static final ReadOptions DETECT =
      new ReadOptions(Optional.empty(), Optional.empty(), Optional.empty(), false);
}
