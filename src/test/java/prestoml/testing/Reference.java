package prestoml.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPInputStream;
import prestoml.blocks.Observation;

/**
 * Exact answers from an independent solver. Those on simulated data are test resources; those on
 * published data are used when a folder {@code shared} lies beside the checkout.
 */
public final class Reference {
  private static final Path SHARED = Path.of("..", "shared");

  private Reference() {}

  /** A published data file; the test is skipped without it. */
  public static String published(String name) {
    Path file = SHARED.resolve("data").resolve(name).toAbsolutePath().normalize();
    assumeTrue(Files.exists(file), name + " is not available");
    return file.toString();
  }

  public static boolean has(String name) {
    return Files.exists(file(name));
  }

  private static Path file(String name) {
    Path shared = SHARED.resolve("reference").resolve(name);
    return Files.exists(shared) ? shared : Path.of("src", "test", "resources", "reference", name);
  }

  public static List<JsonObject> cases(String name) throws IOException {
    return JsonParser.parseString(Files.readString(file(name))).getAsJsonArray().asList().stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
  }

  public static List<Observation> rows(String name) {
    try (BufferedReader in =
        new BufferedReader(
            new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(file(name))), StandardCharsets.UTF_8))) {
      return in.lines()
          .skip(1)
          .map(
              line -> {
                double[] cells =
                    Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
                return new Observation(
                    (int) cells[0],
                    cells[1],
                    (int) cells[2],
                    cells.length - 3,
                    null,
                    Arrays.copyOfRange(cells, 3, cells.length));
              })
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
