package prestoml.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.scoring.Scorer;
import prestoml.testing.Processes;
import prestoml.testing.StandaloneCluster;

/**
 * Spark's standalone master and two workers, as processes on loopback, running the packaged jar.
 */
@Tag("cluster")
class ClusterIT {

  /** So few rows would otherwise be joined in one partition, which a lost executor may not hold. */
  private static final String SEVERAL_PARTITIONS =
      "spark.sql.adaptive.coalescePartitions.enabled=false";

  @TempDir static Path home;
  private static StandaloneCluster cluster;

  @BeforeAll
  static void start() throws Exception {
    cluster = new StandaloneCluster(home, "2g");
    java.util.spi.ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(
            System.out,
            System.err,
            "cf",
            home.resolve("job.jar").toString(),
            "-C",
            "target/test-classes",
            "prestoml/cluster",
            "-C",
            "target/test-classes",
            "prestoml/testing");
  }

  @AfterAll
  static void stop() {
    if (cluster != null) {
      cluster.close();
    }
  }

  private static String submit(List<String> settings, String... rest) throws Exception {
    List<String> arguments =
        new ArrayList<>(
            List.of("org.apache.spark.deploy.SparkSubmit", "--master", cluster.master()));
    Stream.concat(
            Stream.of(
                "spark.driver.host=127.0.0.1",
                "spark.ui.enabled=false",
                "spark.prestoml.localLimit=0",
                "spark.sql.shuffle.partitions=4",
                "spark.locality.wait=0",
                "spark.executor.extraJavaOptions=-XX:Tier4InvocationThreshold=100000"),
            settings.stream())
        .forEach(setting -> arguments.addAll(List.of("--conf", setting)));
    arguments.addAll(List.of(rest));
    return Processes.run(cluster.spark(arguments)).succeeded().out();
  }

  private static void passes(List<String> settings, String... scenarios) throws Exception {
    String[] arguments =
        Stream.concat(
                Stream.of(
                    "--jars", Processes.jar(), "--class", ClusterJob.class.getName(), "job.jar"),
                Stream.of(scenarios))
            .toArray(String[]::new);
    assertThat(submit(settings, arguments).lines())
        .containsAll(Stream.of(scenarios).map(name -> name + " passed").toList());
  }

  @Test
  void theModelSurvivesALostExecutorAndAChangedInputIsRefused() throws Exception {
    passes(List.of(), "equal", "cancelled", "killed", "changed");
  }

  @Test
  void soItDoesWhenFeaturesComeFromAnAggregateAndAJoin() throws Exception {
    passes(List.of(SEVERAL_PARTITIONS), "aggregate", "sampled", "repartitioned");
  }

  @Test
  void soItDoesUnderDynamicAllocation() throws Exception {
    passes(
        List.of(
            SEVERAL_PARTITIONS,
            "spark.executor.cores=1",
            "spark.dynamicAllocation.enabled=true",
            "spark.dynamicAllocation.initialExecutors=2",
            "spark.dynamicAllocation.minExecutors=1",
            "spark.dynamicAllocation.executorIdleTimeout=2s",
            "spark.dynamicAllocation.cachedExecutorIdleTimeout=2s",
            "spark.dynamicAllocation.shuffleTracking.enabled=true",
            "spark.dynamicAllocation.shuffleTracking.timeout=2s"),
        "released");
  }

  @Test
  void kryoNeedsNothingRegisteredAndResultsFitASmallLimit() throws Exception {
    List<String> settings =
        List.of(
            "spark.serializer=org.apache.spark.serializer.KryoSerializer",
            "spark.kryo.registrationRequired=true",
            "spark.driver.maxResultSize=4m",
            "spark.memory.fraction=0.1");
    passes(settings, "equal", "measured", "funnel", "wide", "spilled");
  }

  @Test
  void trainOnAGzippedFileGivesTheModelThatOneMachineDoes() throws Exception {
    Random random = new Random(1);
    try (Writer out =
        new OutputStreamWriter(
            new GZIPOutputStream(Files.newOutputStream(home.resolve("log.csv.gz"))),
            StandardCharsets.UTF_8)) {
      out.write("price,city,click,buy\n");
      for (int row = 0; row < 270_000; row++) {
        int price = random.nextInt(50);
        int city = random.nextInt(30);
        double chance = random.nextDouble() * (1 + price / 25.0) * (1 + city % 2);
        out.write(
            price + ",c" + city + (chance < 0.2 ? ",1," : ",0,") + (chance < 0.03 ? "1\n" : "0\n"));
      }
    }

    assertThat(
            submit(
                List.of(),
                Stream.concat(Stream.of(Processes.jar()), train("there")).toArray(String[]::new)))
        .contains("Read 270,000 rows");
    Processes.run(
            cluster.spark(
                Stream.concat(
                        Stream.of(
                            "org.apache.spark.deploy.SparkSubmit",
                            "--master",
                            "local[2]",
                            "--conf",
                            "spark.ui.enabled=false",
                            Processes.jar()),
                        train("here"))
                    .toList()))
        .succeeded();
    Map<String, Object> record = Map.of("price", 12, "city", "c3");
    assertThat(Scorer.load(home.resolve("there.json")).score(record).reachProbabilities())
        .containsExactly(
            Scorer.load(home.resolve("here.json")).score(record).reachProbabilities(),
            within(1e-5));
  }

  private static Stream<String> train(String model) {
    return Stream.of(
        "train",
        "log.csv.gz",
        "--stages=click,buy",
        "--model=" + model,
        "--json=" + model + ".json");
  }
}
