package prestoml.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.BlockUpdatedInfo;
import prestoml.PrestoClassifier;
import prestoml.PrestoModel;
import prestoml.testing.Sparks;
import prestoml.testing.StandaloneCluster;

/** What one fit asks of the driver, when the executors are other processes. */
final class DriverLoad extends SparkListener {
  private static final long ROWS = 1_000_000;
  private static final String POWERS = System.getProperty("benchmark.powers", "18,22");

  private int jobs;
  private int running;
  private long since;
  private long waited;
  private long worked;
  private long received;
  private long shuffled;
  private final Map<String, Long> sent = new HashMap<>();

  private DriverLoad() {}

  static void study(Path folder) throws IOException, InterruptedException {
    try (StandaloneCluster cluster = new StandaloneCluster(folder, "4g");
        SparkSession spark =
            Sparks.builder()
                .master(cluster.master())
                .config("spark.executor.memory", "4g")
                .config("spark.executor.extraClassPath", System.getProperty("java.class.path"))
                .config("spark.scheduler.minRegisteredResourcesRatio", 1)
                .config("spark.cores.max", 2)
                .getOrCreate()) {
      Workloads.Workload warming = Workloads.ids(spark, ROWS / 4, 1 << 16);
      warming.fixed().fit(warming.data());
      warming.learned().fit(warming.data());
      for (String power : POWERS.split(",", -1)) {
        spark.catalog().clearCache();
        Workloads.Workload workload = Workloads.ids(spark, ROWS, 1 << Integer.parseInt(power));
        measure("2^" + power + " features, one regParam", workload.fixed(), workload.data());
        measure("2^" + power + " features, learned scales", workload.learned(), workload.data());
      }
    }
  }

  private static void measure(String name, PrestoClassifier classifier, Dataset<Row> rows)
      throws InterruptedException {
    SparkContext spark = rows.sparkSession().sparkContext();
    DriverLoad load = new DriverLoad();
    spark.addSparkListener(load);
    Meter.Reading<PrestoModel> fit = Meter.once(() -> classifier.fit(rows));
    // Events reach a listener a little later.
    Thread.sleep(1000);
    spark.removeSparkListener(load);
    load.print(name, fit);
  }

  private synchronized void print(String name, Meter.Reading<PrestoModel> fit) {
    Benchmark.print(
        "%s: %.1f s, %d passes in %d jobs; the driver alone %.1f s, tasks %.1f s; %d MB from the driver, %d MB to it, %d MB shuffled; driver's heap %s",
        name,
        fit.seconds(),
        fit.result().summary().passes(),
        jobs,
        fit.seconds() - (double) waited / 1e3,
        (double) worked / 1e3,
        sent.values().stream().mapToLong(bytes -> bytes).sum() >> 20,
        received >> 20,
        shuffled >> 20,
        fit.heap());
  }

  @Override
  public synchronized void onJobStart(SparkListenerJobStart job) {
    jobs++;
    since = running++ == 0 ? job.time() : since;
  }

  @Override
  public synchronized void onJobEnd(SparkListenerJobEnd job) {
    waited += --running == 0 ? job.time() - since : 0;
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd task) {
    worked += task.taskMetrics().executorRunTime();
    received += task.taskMetrics().resultSize();
    shuffled += task.taskMetrics().shuffleWriteMetrics().bytesWritten();
  }

  /** Each piece of a broadcast counts once, since executors can fetch it from each other. */
  @Override
  public synchronized void onBlockUpdated(SparkListenerBlockUpdated update) {
    BlockUpdatedInfo block = update.blockUpdatedInfo();
    if (block.blockId().isBroadcast()) {
      sent.merge(block.blockId().name(), block.memSize() + block.diskSize(), Math::max);
    }
  }
}
