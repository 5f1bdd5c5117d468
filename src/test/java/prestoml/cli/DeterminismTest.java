package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.format.PortableModel;
import prestoml.testing.Naive;
import prestoml.testing.Sparks;

/** The same rows, in any order and any split into files and tasks, give the same model. */
@Tag("slow")
class DeterminismTest {
  private static final String SPLITS = "spark.sql.files.minPartitionNum";

  @TempDir Path folder;

  /** With empty cells, identical rows, and rows without a user. */
  private static List<String> lines(Random random) {
    List<String> lines = new ArrayList<>();
    while (lines.size() < 500) {
      double price = random.nextInt(10_000) / 100.0;
      int city = random.nextInt(4);
      double chance = random.nextDouble() + price / 300 - city / 10.0;
      String line =
          String.join(
              ",",
              random.nextInt(8) == 0 ? "" : String.valueOf(price),
              random.nextInt(8) == 0 ? "" : "c" + city,
              random.nextInt(4) == 0 ? "" : "u" + random.nextInt(100),
              chance < 0.45 ? "1" : "0",
              chance < 0.15 ? "1" : "0");
      lines.addAll(Collections.nCopies(1 + random.nextInt(5) / 3, line));
    }
    return lines;
  }

  private PortableModel fit(String command, List<String> lines, int files, int tasks)
      throws IOException {
    Path input = Files.createTempDirectory(folder, "log");
    for (int file = 0; file < files; file++) {
      Files.write(
          input.resolve(file + ".csv"),
          Stream.concat(
                  Stream.of("price,city,user,click,buy"),
                  lines
                      .subList(lines.size() * file / files, lines.size() * (file + 1) / files)
                      .stream())
              .toList());
    }
    Sparks.session().conf().set(SPLITS, tasks);
    Sparks.session().conf().set("spark.sql.files.openCostInBytes", 1);
    try {
      Cli.run(
              List.of(command.split(" ")),
              input,
              Shop.OUTCOME,
              "--model",
              folder.resolve("model"),
              "--json",
              folder.resolve("model.json"),
              "--overwrite")
          .succeeded();
    } finally {
      Sparks.session().conf().unset(SPLITS);
      Sparks.session().conf().unset("spark.sql.files.openCostInBytes");
    }
    return Cli.model(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "1, fit --drop=user",
    "2, fit --drop=user --stage-zero-fraction=0.5",
    "3, train --drop=user",
    "4, train --group-col=user"
  })
  void theSameRowsGiveOneModel(long seed, String command) throws IOException {
    Random random = new Random(seed);
    List<String> lines = lines(random);
    PortableModel expected = fit(command, lines, 1, 1);
    Collections.shuffle(lines, random);
    PortableModel actual = fit(command, lines, 2 + random.nextInt(3), 3 + random.nextInt(6));
    assertThat(actual.features()).isEqualTo(expected.features());
    assertThat(actual.encoding()).usingRecursiveComparison().isEqualTo(expected.encoding());
    assertThat(Naive.flat(actual.intercepts(), actual.coefficients()))
        .containsExactly(Naive.flat(expected.intercepts(), expected.coefficients()), within(1e-9));
  }
}
