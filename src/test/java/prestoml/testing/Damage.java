package prestoml.testing;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Seeded damage to a file's bytes. */
public final class Damage {
  private static final List<String> PIECES =
      List.of(
          "\"", ",", ";", "\t", "\n", "\r", "\0", "[", "]", "{", "}", "null", "-", "1e999",
          "\u00ff", "\\");

  private Damage() {}

  /** Cuts the bytes short, or replaces a few by random bytes or by syntax. */
  public static byte[] to(byte[] good, Random random) {
    int at = random.nextInt(good.length);
    if (random.nextInt(4) == 0) {
      return Arrays.copyOf(good, at);
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(good, 0, at);
    out.writeBytes(
        random.nextBoolean()
            ? new byte[] {(byte) random.nextInt(256)}
            : PIECES.get(random.nextInt(PIECES.size())).getBytes(StandardCharsets.ISO_8859_1));
    int resume = Math.min(good.length, at + random.nextInt(6));
    out.write(good, resume, good.length - resume);
    return out.toByteArray();
  }
}
