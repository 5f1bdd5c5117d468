package prestoml.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Runs the usual commands on a tiny table. {@code bin/prestoml} archives the classes that this
 * loads, and later runs start from the archive.
 */
final class Rehearsal {
  private Rehearsal() {}

  /** Takes an empty folder to work in. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    String log = Files.writeString(folder.resolve("log.csv"), log()).toString();
    String learned = folder.resolve("learned").toString();
    String linear = folder.resolve("linear").toString();
    String scored = folder.resolve("scored").toString();
    String report = folder.resolve("report.html").toString();
    PrintWriter silence = new PrintWriter(Writer.nullWriter());
    try (Session session = new Session(silence, silence, true)) {
      run(session, "train", log, "--label", "stage", "--model", learned, "--report", report);
      run(session, "predict", log, "--model", learned, "--output", scored + ".csv");
      run(session, "fit", log, "--label", "stage", "--model", linear);
      run(session, "predict", log, "--model", linear, "--output", scored + ".parquet");
      run(session, "evaluate", scored + ".parquet", "--model", learned);
    }
  }

  private static void run(Session session, String... command) {
    if (Main.run(session, command) != 0) {
      throw new IllegalStateException("The rehearsal of " + command[0] + " failed.");
    }
  }

  private static String log() {
    return IntStream.range(0, 90)
        .mapToObj(row -> row % 17 + ".5," + (row % 2 == 0 ? "phone," : "tablet,") + row % 7 / 3)
        .collect(Collectors.joining("\n", "price,device,stage\n", "\n"));
  }
}
