package prestoml.benchmark;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import prestoml.testing.Processes;

/**
 * One whole process, from its launch to its exit.
 *
 * @param peakMegabytes the most resident memory, or 0 where the system does not tell
 * @param began the second at which each kind of progress line first appeared
 */
record Run(double seconds, long peakMegabytes, Map<String, Double> began, String output) {
  /** The first words of the lines that begin a phase. */
  private static final Pattern PHASE =
      Pattern.compile("^(reading|counting|encoding|solving|inspecting|fitting|scoring|saving)\\b");

  static Run of(String javaOptions, Object... command) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.of(command).map(String::valueOf).toList())
            .redirectErrorStream(true);
    builder.environment().put("PRESTOML_JAVA_OPTS", javaOptions);
    long start = System.nanoTime();
    Process process = builder.start();
    CompletableFuture<Long> peak = CompletableFuture.supplyAsync(() -> watchMemory(process));
    Map<String, Double> began = new LinkedHashMap<>(Map.of("starting", 0.0));
    StringBuilder output = new StringBuilder();
    try (BufferedReader lines = process.inputReader(StandardCharsets.UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        output.append(line).append('\n');
        Matcher phase = PHASE.matcher(line);
        if (phase.find()) {
          began.putIfAbsent(phase.group(), (System.nanoTime() - start) / 1e9);
        }
      }
      if (process.waitFor() != 0) {
        throw new IllegalStateException(builder.command().get(0) + " failed:\n" + output);
      }
    } finally {
      Processes.stop(process);
    }
    return new Run((System.nanoTime() - start) / 1e9, peak.join(), began, output.toString());
  }

  private static long watchMemory(Process process) {
    long peak = 0;
    while (process.isAlive()) {
      peak = Math.max(peak, residentKilobytes(process) >> 10);
      LockSupport.parkNanos(200_000_000);
    }
    return peak;
  }

  private static long residentKilobytes(Process process) {
    try {
      String status = Files.readString(Path.of("/proc", String.valueOf(process.pid()), "status"));
      return Long.parseLong(find("VmHWM:\\s*(\\d+)", status).orElse("0"));
    } catch (IOException unavailable) {
      return 0;
    }
  }

  private static Optional<String> find(String pattern, String text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(found -> found.group(1))
        .findFirst();
  }

  /** The first group of a pattern in what the process printed. */
  Optional<String> said(String pattern) {
    return find(pattern, output);
  }

  @Override
  public String toString() {
    List<String> names = List.copyOf(began.keySet());
    String phases =
        IntStream.range(0, names.size())
            .mapToObj(
                i -> {
                  double end = i + 1 < names.size() ? began.get(names.get(i + 1)) : seconds;
                  return String.format(
                      Locale.ROOT, "%s %.1f", names.get(i), end - began.get(names.get(i)));
                })
            .collect(Collectors.joining(", ", " (", ")"));
    return String.format(Locale.ROOT, "%.1f s", seconds)
        + (names.size() > 1 ? phases : "")
        + said("after (\\d+) passes").map(passes -> ", " + passes + " passes").orElse("")
        + (peakMegabytes > 0 ? ", peak " + peakMegabytes + " MB resident" : "");
  }
}
