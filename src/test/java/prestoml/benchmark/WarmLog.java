package prestoml.benchmark;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.FunnelClassifier;
import prestoml.FunnelModel;
import prestoml.files.Source;
import prestoml.scoring.Scorer;
import prestoml.testing.Reads;
import prestoml.testing.Usual;

/** The million-row ad log in one warm JVM. */
record WarmLog(SparkSession spark, Path folder) {
  private static final int RECORDS = 2000;

  void run() throws IOException {
    String csv = AdLog.of(1_000_000).write(folder.resolve("log.csv")).toString();
    String[] columns = spark.read().option("header", true).csv(csv).columns();
    StructType text =
        new StructType(
            Stream.of(columns)
                .map(name -> DataTypes.createStructField(name, DataTypes.StringType, true))
                .toArray(StructField[]::new));
    double read =
        Meter.typical(
            5,
            () ->
                spark
                    .read()
                    .option("header", true)
                    .schema(text)
                    .csv(csv)
                    .write()
                    .format("noop")
                    .mode("overwrite")
                    .save());
    fromTheFile(csv);
    Start start = fromTheFile(csv);
    Benchmark.print(
        "before the first solver pass: %.1f s, a plain read %.1f s, ratio %.2f; %.2f reads of the file, report included",
        start.seconds, read, start.seconds / read, start.reads);

    Dataset<Row> cached = StockPipeline.read(spark, csv).cache();
    cached.count();
    StockPipeline.fit(cached.limit(50_000));
    Meter.Reading<FunnelModel> ours = Meter.once(() -> classifier().fit(cached));
    double theirs = Meter.once(() -> StockPipeline.fit(cached)).seconds();
    Benchmark.print(
        "fit of the cached log: %.1f s, heap %s; the stock pipeline's %.1f s, ratio %.2f",
        ours.seconds(), ours.heap(), theirs, ours.seconds() / theirs);
    serve(Scorer.fromJson(ours.result().toJson()), csv);
  }

  private static FunnelClassifier classifier() {
    return new FunnelClassifier().setFlagCols(AdLog.STAGES.toArray(String[]::new));
  }

  private record Start(double seconds, double reads) {}

  private Start fromTheFile(String csv) throws IOException {
    AtomicLong solving = new AtomicLong();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            if (job.properties().getProperty("spark.job.description", "").contains("solving")) {
              solving.compareAndSet(0, job.time());
            }
          }
        };
    spark.sparkContext().addSparkListener(listener);
    long bytes = Reads.bytes();
    long began = System.currentTimeMillis();
    Source source = Source.resolve(csv, spark.sparkContext().hadoopConfiguration());

    classifier()
        .fitTable(source.open(spark, AdLog.STAGES, Usual.DETECT), Long.MAX_VALUE, reading -> {})
        .toHtml("log");
    spark.sparkContext().removeSparkListener(listener);
    return new Start(
        (double) (solving.get() - began) / 1e3,
        (double) (Reads.bytes() - bytes) / (double) source.bytes());
  }

  private void serve(Scorer scorer, String csv) {
    List<Map<String, Object>> records =
        spark.read().option("header", true).csv(csv).takeAsList(RECORDS).stream()
            .map(
                row ->
                    Stream.of(row.schema().fieldNames())
                        .collect(Collectors.toMap(name -> name, row::<Object>getAs)))
            .toList();
    double nanos = Benchmark.latency(records, record -> scorer.score(record).probabilities()[3]);
    ThreadMXBean thread = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    long before = thread.getCurrentThreadAllocatedBytes();
    List<Scorer.Prediction> kept = records.stream().map(scorer::score).toList();
    Benchmark.print(
        "Scorer, one raw record: %.0f ns, %d bytes allocated",
        nanos, (thread.getCurrentThreadAllocatedBytes() - before) / kept.size());
  }
}
