package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.FunnelModel;
import prestoml.spark.ml.Staged;

class OutputsTest {
  @TempDir Path folder;
  private Path input;

  @BeforeEach
  void linkToTheInput() throws IOException {
    input =
        Files.copy(
            Cases.file("plain.csv"),
            Files.createDirectory(folder.resolve("data")).resolve("plain.csv"));
    Files.createSymbolicLink(folder.resolve("link"), Path.of("data"));
    Files.createSymbolicLink(folder.resolve("alias.csv"), input);
    Files.createSymbolicLink(
        Files.createDirectory(folder.resolve("links")).resolve("a.csv"), input);
  }

  @ParameterizedTest
  @CsvSource({
    "data/plain.csv, link/plain.csv",
    "link/plain.csv, data/plain.csv",
    "alias.csv, data/plain.csv",
    "data/plain.csv, alias.csv",
    "link, data",
    "data, link",
    "links, data/plain.csv",
    "link/*.csv, data"
  })
  void noOutputReplacesTheInputThroughALink(String from, String to) throws IOException {
    Cli.run("train", folder.resolve(from), Cases.L, "--model", folder.resolve(to), "--overwrite")
        .refused("would destroy the input");
    assertThat(input).hasSameBinaryContentAs(Cases.file("plain.csv"));
  }

  @Test
  void twoOutputsThatMeetThroughALinkAreRefused() {
    Cli.run(
            "train",
            input,
            Cases.L,
            "--model",
            folder.resolve("data/m"),
            "--json",
            folder.resolve("link/m/m.json"))
        .refused("another output");
  }

  @Test
  void aDiskThatRefusesIsNamedWithItsCause() throws Exception {
    Path target = folder.resolve("s.csv");
    var constructor = FSError.class.getDeclaredConstructor(Throwable.class);
    constructor.setAccessible(true);
    FSError full = constructor.newInstance(new IOException("File too large"));
    try (Staged output = new Staged(target.toString(), new Configuration(), false)) {
      assertThatThrownBy(
              () ->
                  output.fill(
                      draft -> {
                        throw new IllegalStateException("A task failed", full);
                      }))
          .hasMessage("Cannot write " + target + ": File too large");
    }
  }

  @Test
  void anEmptiedModelSaysSo() throws IOException {
    Cases cases = new Cases(folder);
    cases.train(input, Cases.L).succeeded();
    Files.write(folder.resolve("model/data/model.json.gz"), new byte[0]);
    cases.predict(input).refused("is empty, or ends early");
  }

  @Test
  void exportWritesTheLibrarysQueryOrNothing(@TempDir Path scratch) throws IOException {
    Path saved = Path.of("src/test/resources/formats/5/columns");
    Path query = scratch.resolve("score.sql");
    List<Object> flags = List.of("--sql", "postgres", "--from", "shop.visits", "--output", query);
    assertThat(Cli.run("export", "--model", scratch.resolve("absent"), flags).err())
        .contains("does not exist");
    assertThat(scratch).isEmptyDirectory();
    Cli.run("export", "--model", "src/test/resources/formats/1/model", flags).succeeded();
    Cli.run("export", "--model", saved, flags, "--overwrite").succeeded();
    assertThat(Files.readString(query))
        .isEqualTo(FunnelModel.load(saved.toString()).toSql("postgres", "shop.visits"));
    assertThat(Cli.run("export", "--model", saved, flags).err()).contains("already exists");
  }
}
