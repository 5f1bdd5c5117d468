package prestoml.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Other processes, for integration tests. */
public final class Processes {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private Processes() {}

  public record Result(int status, String out, String err) {
    public Result succeeded() {
      assertThat(status)
          .as("%s%n%s", out, err.substring(Math.max(0, err.length() - 6000)))
          .isZero();
      return this;
    }
  }

  /** The packaged jar. */
  public static String jar() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("target").toAbsolutePath())) {
      return files
          .filter(file -> file.getFileName().toString().matches("prestoml-[0-9.]+\\.jar"))
          .findFirst()
          .orElseThrow()
          .toString();
    }
  }

  public static Result run(Path folder, String... command)
      throws IOException, InterruptedException {
    return run(new ProcessBuilder(command).directory(folder.toFile()));
  }

  public static Result run(ProcessBuilder builder) throws IOException, InterruptedException {
    Path out = Files.createTempFile("prestoml", ".out");
    Path err = Files.createTempFile("prestoml", ".err");
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      assertThat(process.waitFor(8, TimeUnit.MINUTES))
          .as("finished: %s", builder.command())
          .isTrue();
      return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      stop(process);
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** Ends a process that a test started, and what it started in turn. */
  public static void stop(Process process) {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }
}
