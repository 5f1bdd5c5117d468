package prestoml;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import prestoml.testing.Sparks;

/** A record's components are its JSON keys, so renaming one would change a format in silence. */
class SavedKeysTest {
  private static final Path FORMATS = Path.of("src", "test", "resources", "formats");

  @TempDir Path folder;

  /** The lists only ever grow. The last three are read by Python and by the report's script. */
  @ParameterizedTest
  @CsvSource({
    "funnel, prestoml.format.SavedFunnel",
    "presto, prestoml.format.SavedPresto",
    "json, prestoml.format.PortableModel",
    "encoding, prestoml.format.SavedEncoding",
    "seen, prestoml.format.SavedDomain",
    "python-funnel, prestoml.FunnelDescription",
    "python-presto, prestoml.ModelDescription",
    "report, prestoml.report.ReportPage"
  })
  void everyKeyAndConstantKeepsItsName(String format, Class<?> root) throws IOException {
    assertThat(keys("$", root))
        .containsExactlyElementsOf(Files.readAllLines(FORMATS.resolve("keys/" + format + ".txt")));
  }

  /** A line for each object, with its keys, and for each enum, with its constants. */
  private static Stream<String> keys(String path, Type type) {
    if (type instanceof ParameterizedType collection) {
      Type[] arguments = collection.getActualTypeArguments();
      return keys(path + "[]", arguments[arguments.length - 1]);
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isEnum()) {
      return Stream.of(path + " = " + Arrays.toString(plain.getEnumConstants()));
    }
    if (!plain.isRecord()) {
      return Stream.empty();
    }
    return Stream.concat(
        Stream.of(
            Arrays.stream(plain.getRecordComponents())
                .map(key -> key.getName())
                .collect(Collectors.joining(" ", path + ": ", ""))),
        Arrays.stream(plain.getRecordComponents())
            .flatMap(key -> keys(path + "." + key.getName(), key.getGenericType())));
  }

  @ParameterizedTest
  @ValueSource(strings = {"2", "3", "4", "5"})
  void aFunnelModelIsSavedAgainAsItWas(String version) throws IOException {
    Sparks.session();
    Path fixture = FORMATS.resolve(version).resolve("funnel");
    FunnelModel model = FunnelModel.load(fixture.toString());
    model.write().save(folder.resolve("again").toString());
    assertThat(data(folder.resolve("again"))).isEqualTo(data(fixture));
    assertThat(withoutSpread(model.toJson()))
        .isEqualTo(withoutSpread(Files.readString(fixture.resolveSibling("funnel.json"))));
  }

  @Test
  void aPrestoModelIsSavedAgainAsItWas() throws IOException {
    Sparks.session();
    Path fixture = FORMATS.resolve("4/linear");
    Transformer model = PipelineModel.load(fixture.toString()).stages()[2];
    ((PrestoModel) model).write().save(folder.resolve("again").toString());
    assertThat(data(folder.resolve("again")))
        .isEqualTo(data(fixture.resolve("stages/2_" + model.uid())));
  }

  /** The variances are computed anew, so their last digits depend on the processor. */
  private static JsonElement withoutSpread(String json) {
    JsonElement tree = JsonParser.parseString(json);
    tree.getAsJsonObject().remove("spread");
    tree.getAsJsonObject().remove("checksum");
    return tree;
  }

  private static JsonElement data(Path stage) throws IOException {
    try (Reader in =
        new InputStreamReader(
            new GZIPInputStream(Files.newInputStream(stage.resolve("data/model.json.gz"))),
            StandardCharsets.UTF_8)) {
      return JsonParser.parseReader(in);
    }
  }
}
