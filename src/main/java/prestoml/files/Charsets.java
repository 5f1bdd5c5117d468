package prestoml.files;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import prestoml.util.BadInputException;

/** Finds a text file's encoding. */
final class Charsets {
  static final Charset WESTERN = Charset.forName("windows-1252");

  private Charsets() {}

  /**
   * A byte-order mark decides; then the zero bytes of UTF-16; then UTF-8 if it is mostly valid;
   * then Windows-1252.
   */
  static Charset detect(Source.Sample sample) {
    byte[] bytes = sample.bytes();
    String head = new String(bytes, 0, Math.min(bytes.length, 200), StandardCharsets.ISO_8859_1);
    if (head.startsWith("\377\376\0\0") || head.startsWith("\0\0\376\377")) {
      return Charset.forName("UTF-32");
    }
    if (head.startsWith("\377\376") || head.startsWith("\376\377")) {
      return StandardCharsets.UTF_16;
    }
    for (int parity = 0; parity < 2; parity++) {
      long zeros =
          IntStream.iterate(parity, i -> i < head.length(), i -> i + 2)
              .filter(i -> bytes[i] == 0)
              .count();
      if (4 * zeros > head.length()) {
        return parity == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
      }
    }
    // Other code pages seldom form valid sequences, so a few bad bytes among many good ones are
    // damage.
    // Such a file stays UTF-8, and is refused at the damaged line.
    String text = new String(bytes, StandardCharsets.UTF_8);
    String checked = sample.whole() || text.isEmpty() ? text : text.substring(0, text.length() - 1);
    long invalid = checked.chars().filter(c -> c == '\uFFFD').count();
    long beyondAscii = checked.chars().filter(c -> c > 0x7F).count();
    return 2 * invalid <= beyondAscii || head.startsWith("\357\273\277")
        ? StandardCharsets.UTF_8
        : WESTERN;
  }

  /** Whether a line end is more than one byte, so that Spark cannot split the file into lines. */
  static boolean isWide(Charset charset) {
    return !new String(new byte[] {'\n'}, charset).equals("\n");
  }

  /** The sample as text, without its byte-order mark or a last line that was cut short. */
  static String text(Source.Sample sample, Charset charset) {
    String text = new String(sample.bytes(), charset).replaceFirst("^\uFEFF", "");
    if (text.substring(0, Math.min(text.length(), 1000)).indexOf('\0') >= 0) {
      throw new BadInputException(
          "%s is not a text file in %s. If it is text, give --encoding.", sample.name(), charset);
    }
    int end =
        sample.whole() ? text.length() : Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
    if (end < 0) {
      throw Limits.longLine(sample.name());
    }
    return text.substring(0, end);
  }
}
