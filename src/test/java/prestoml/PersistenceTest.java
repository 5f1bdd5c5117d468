package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import org.apache.spark.ml.param.Param;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.blocks.Observation;
import prestoml.spark.ml.StageWriter;
import prestoml.testing.Damage;
import prestoml.testing.Data;

class PersistenceTest {
  private static final List<Observation> ROWS = Data.random(7, 300, 3, 3);

  @TempDir Path folder;

  private PrestoModel saved(String name) throws IOException {
    PrestoModel model =
        new PrestoClassifier()
            .setPenaltyFactors(1, 0.5, 2)
            .setProportionalFeatures(2)
            .setSeed(1L << 60)
            .setProbabilityCol("p \"q\"")
            .fit(Data.frame(ROWS, 1));
    model.save(folder.resolve(name).toString());
    return model;
  }

  @Test
  void standardErrorsComeBackWhole() throws IOException {
    PrestoModel model =
        new PrestoClassifier()
            .setRegParam(0)
            .setTieFrom(1)
            .setStandardErrors(true)
            .fit(Data.frame(ROWS, 1));
    model.save(folder.resolve("errors").toString());
    PrestoSummary loaded = PrestoModel.load(folder.resolve("errors").toString()).summary();
    assertThat(loaded.hasStandardErrors()).isTrue();
    assertThat(loaded).usingRecursiveComparison().isEqualTo(model.summary());
  }

  @Test
  void aModelComesBackWhole() throws IOException {
    PrestoModel model = saved("a [b]");
    PrestoModel loaded = PrestoModel.load(folder.resolve("a [b]").toString());
    assertThat(loaded.uid()).isEqualTo(model.uid());
    assertThat(loaded.toJson()).isEqualTo(model.toJson());
    assertThat(loaded.summary()).usingRecursiveComparison().isEqualTo(model.summary());
    for (Param<?> param : model.params()) {
      assertThat(loaded.isSet(param)).isEqualTo(model.isSet(param));
      assertThat(
              Objects.deepEquals(
                  loaded.isDefined(param) ? loaded.getOrDefault(param) : null,
                  model.isDefined(param) ? model.getOrDefault(param) : null))
          .as(param.name())
          .isTrue();
    }
  }

  @Test
  void aFailedSaveLeavesTheOldModel() throws IOException {
    PrestoModel model = saved("m");
    String path = folder.resolve("m").toString();
    assertThatThrownBy(() -> model.save(path))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("already exists");
    assertThatThrownBy(
            () ->
                new StageWriter(model, Optional.of(new double[] {Double.NaN}))
                    .overwrite()
                    .save(path))
        .hasMessageContaining("NaN");
    assertThat(PrestoModel.load(path).toJson()).isEqualTo(model.toJson());
    model.setPredictionCol("other").write().overwrite().save(path);
    assertThat(PrestoModel.load(path).getPredictionCol()).isEqualTo("other");
    assertThat(folder.toFile().list()).containsExactly("m");
  }

  @Test
  void aNewerFormatOrAnotherClassIsRefused() throws IOException {
    saved("m");
    String path = folder.resolve("m").toString();
    assertThatThrownBy(() -> PrestoClassifier.load(path))
        .hasMessageContaining("it holds a prestoml.PrestoModel");
    Path metadata = folder.resolve("m/metadata/part-00000");
    Files.writeString(
        metadata, Files.readString(metadata).replaceFirst("(formatVersion.:)\\d+", "$1" + 999));
    assertThatThrownBy(() -> PrestoModel.load(path))
        .hasMessageContaining("format version 999")
        .hasMessageContaining("Upgrade");
  }

  @Test
  void damagedFilesAreRefusedCleanlyOrStillHoldTheModel() throws IOException {
    PrestoModel model = saved("m");
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 400; trial++) {
      Path file = folder.resolve(trial % 2 == 0 ? "m/metadata/part-00000" : "m/data/model.json.gz");
      byte[] good = Files.readAllBytes(file);
      Files.write(file, Damage.to(good, random));
      try {
        assertThat(PrestoModel.load(folder.resolve("m").toString()).toJson())
            .isEqualTo(model.toJson());
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageStartingWith("Cannot load a PrestoModel");
        refused++;
      }
      Files.write(file, good);
    }
    assertThat(refused).isGreaterThan(300);
  }
}
