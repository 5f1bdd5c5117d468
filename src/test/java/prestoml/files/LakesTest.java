package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LakesTest {
  @TempDir Path folder;

  private void write(String name) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), "x");
  }

  private Source resolve(String name) throws IOException {
    return Source.resolve(folder.resolve(name).toString(), new Configuration());
  }

  @ParameterizedTest
  @CsvSource({
    "Delta, _delta_log/00000000000000000000.json",
    "Hudi, .hoodie/hoodie.properties",
    "Iceberg, metadata/v1.metadata.json"
  })
  void noWayOfNamingALakeTablesFilesReadsThemRaw(String format, String marker) throws IOException {
    write("lake/clicks/" + marker);
    write("lake/clicks/day=1/part-0.parquet");
    for (String name :
        List.of(
            "lake",
            "lake/clicks",
            "lake/clicks/day=1",
            "lake/*/day=*/*.parquet",
            "lake/clicks/day=1/part-0.parquet")) {
      assertThatThrownBy(() -> resolve(name))
          .as(name)
          .hasMessageContainingAll("clicks is a", format + " table", "spark-submit");
    }
  }

  @Test
  void anOrdinaryFolderNamedMetadataIsNoLake() throws IOException {
    write("metadata/notes.json");
    write("log.parquet");
    assertThat(resolve("log.parquet").files()).hasSize(1);
  }
}
