package prestoml.files;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import prestoml.parse.TimeFormat;

/**
 * What the user said about a file, in place of detection.
 *
 * @param columns the names of the columns of a file that has no header; else empty
 * @param sheet that of a workbook
 * @param scoring whether the rows are to be scored: cells then keep their padding, and a key that
 *     no JSON object has is missing
 */
public record ReadOptions(
    Optional<Character> delimiter,
    Optional<Charset> encoding,
    Optional<Boolean> decimalComma,
    boolean multiline,
    TimeFormat.Order dateOrder,
    List<String> columns,
    Optional<String> sheet,
    boolean scoring) {
  Charset charset(Source.Sample sample) {
    return encoding.orElseGet(() -> Charsets.detect(sample));
  }
}
