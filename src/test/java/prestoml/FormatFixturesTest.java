package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import prestoml.scoring.Boundaries;
import prestoml.scoring.Encoding;
import prestoml.scoring.PortableModel;
import prestoml.scoring.Scorer;
import prestoml.testing.Damage;
import prestoml.testing.Sparks;

/** Models that earlier releases saved. The fixtures never change; a new format adds a folder. */
class FormatFixturesTest {
  static final Path VERSION_1 =
      Path.of("src", "test", "resources", "formats", "1").toAbsolutePath();

  @Test
  void versionOneOpensWholeAndScoresAsItDid() throws IOException {
    PipelineModel pipeline = PipelineModel.load(VERSION_1.resolve("model").toString());
    Scorer scorer = Scorer.load(VERSION_1.resolve("model.json"));
    List<Row> rows =
        pipeline
            .transform(
                Sparks.session()
                    .read()
                    .option("header", true)
                    .csv(VERSION_1.resolve("scored.csv").toString()))
            .collectAsList();
    assertThat(rows).hasSize(20);
    for (Row row : rows) {
      double[] expected =
          scorer.stages().stream()
              .mapToDouble(stage -> Double.parseDouble(row.getAs("p_" + stage)))
              .toArray();
      Map<String, Object> record = new HashMap<>();
      Arrays.stream(row.schema().fieldNames()).forEach(name -> record.put(name, row.getAs(name)));
      assertThat(row.<Vector>getAs("probability").toArray())
          .containsExactly(expected, within(1e-12));
      assertThat(scorer.score(record).probabilities()).containsExactly(expected, within(1e-12));
      assertThat(scorer.score(row.<Vector>getAs("prestoml_features").toArray()).probabilities())
          .containsExactly(expected, within(1e-12));
    }
    PrestoModel model = (PrestoModel) pipeline.stages()[pipeline.stages().length - 1];
    assertThat(model.featureNames()).containsExactlyElementsOf(scorer.features());
    assertThat(model.summary().regParams()).hasSize(4).contains(model.summary().regParam());
    assertThat(model.summary().pathCoefficients(3).numNonzeros()).isPositive();
  }

  @Test
  void aDamagedJsonModelIsRefusedCleanlyOrStillScores() throws IOException {
    JsonObject small =
        JsonParser.parseString(
                PortableModel.of(
                        List.of("a", "b"),
                        List.of("x", "c=d"),
                        Boundaries.of(new double[] {1}, new double[][] {{2, 3}}),
                        0.1)
                    .with(
                        new Encoding(
                            List.of(new Encoding.Numeric("x", false, 0, false)),
                            List.of(new Encoding.Category("c", List.of("d"), "e")),
                            List.of(),
                            0))
                    .toJson())
            .getAsJsonObject();
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 5000; trial++) {
      try {
        Scorer scorer =
            Scorer.fromJson(
                new String(
                    Damage.to(small.toString().getBytes(StandardCharsets.UTF_8), random),
                    StandardCharsets.UTF_8));
        assertThat(Arrays.stream(scorer.score(new double[] {1, 1}).probabilities()).sum())
            .isCloseTo(1, within(1e-12));
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageStartingWith("Cannot load the JSON model: ");
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(3000);
    small.addProperty("formatVersion", 3);
    assertThatThrownBy(() -> Scorer.fromJson(small.toString()))
        .hasMessageContaining("format version 3");
  }
}
