package prestoml.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Spark's standalone master and two workers of one core each, as processes on loopback. */
public final class StandaloneCluster implements AutoCloseable {
  private final List<Process> daemons = new ArrayList<>();
  private final Path home;
  private final String master;

  /** {@code home} is an empty folder. */
  public StandaloneCluster(Path home, String workerMemory)
      throws IOException, InterruptedException {
    this.home = home;
    // Workers launch executors from a Spark home, which the Maven classpath can furnish.
    Files.createFile(home.resolve("RELEASE"));
    Path jars = Files.createDirectory(home.resolve("jars"));
    List<String> classpath =
        List.of(
            Files.readString(Path.of("target", "spark.classpath")).split(File.pathSeparator, -1));
    for (int i = 0; i < classpath.size(); i++) {
      Files.createSymbolicLink(
          jars.resolve(i + "-" + Path.of(classpath.get(i)).getFileName()),
          Path.of(classpath.get(i)));
    }
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    master = "spark://127.0.0.1:" + port;
    boolean started = false;
    try {
      daemon(
          "Successfully started service 'sparkMaster'",
          "org.apache.spark.deploy.master.Master",
          "--host",
          "127.0.0.1",
          "--port",
          String.valueOf(port),
          "--webui-port",
          "0");
      for (String name : List.of("one", "two")) {
        daemon(
            "Successfully registered with master",
            "org.apache.spark.deploy.worker.Worker",
            "--host",
            "127.0.0.1",
            "--webui-port",
            "0",
            "--cores",
            "1",
            "--memory",
            workerMemory,
            "--work-dir",
            home.resolve(name).toString(),
            master);
      }
      started = true;
    } finally {
      if (!started) {
        close();
      }
    }
  }

  public String master() {
    return master;
  }

  /** A JVM on the cluster's Spark, with a class and its arguments. */
  public ProcessBuilder spark(List<String> arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Processes.JAVA,
                "@" + Path.of("bin", "jvm.options").toAbsolutePath(),
                "-Xmx1500m",
                "-XX:Tier4InvocationThreshold=100000",
                "-Dspark.master.rest.enabled=false",
                "-cp",
                home.resolve("jars") + "/*"));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(home.toFile());
    builder
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                home.toString(),
                "SPARK_SCALA_VERSION",
                "2.13",
                "SPARK_LOCAL_IP",
                "127.0.0.1"));
    return builder;
  }

  private void daemon(String ready, String... arguments) throws IOException, InterruptedException {
    Path log = home.resolve("daemon-" + daemons.size() + ".log");
    Process process =
        spark(Stream.concat(Stream.of("-XX:TieredStopAtLevel=1"), Stream.of(arguments)).toList())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    daemons.add(process);
    for (int wait = 0;
        wait < 600 && process.isAlive() && !Files.readString(log).contains(ready);
        wait++) {
      Thread.sleep(200);
    }
    assertThat(Files.readString(log)).contains(ready);
  }

  @Override
  public void close() {
    daemons.forEach(Processes::stop);
  }
}
