package prestoml.cli;

import java.io.IOException;
import java.io.PrintWriter;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import prestoml.blocks.BadInputException;
import prestoml.comparison.Standings;
import prestoml.files.Source;
import prestoml.report.Reading;
import prestoml.scoring.Cells;
import scala.Tuple2;

/**
 * One run of the command line: its two output streams, and a Spark session that starts when first
 * needed.
 */
final class Session implements AutoCloseable {

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean ownsProcess;
  private final Heartbeat heartbeat;
  private SparkSession spark;

  /** {@code ownsProcess} lets it take over logging, and stop Spark at the end. */
  Session(PrintWriter out, PrintWriter err, boolean ownsProcess) {
    this.out = out;
    this.err = err;
    this.ownsProcess = ownsProcess;
    heartbeat = new Heartbeat(err::println);
  }

  PrintWriter out() {
    return out;
  }

  PrintWriter err() {
    return err;
  }

  /** A paragraph of results. */
  void print(Object paragraph) {
    out.println(paragraph + "\n");
  }

  void progress(String message) {
    heartbeat.heard(message);
    err.println(message);
  }

  void warn(String message) {
    progress("warning: " + Cells.printable(message));
  }

  /** Says what a table holds, and warns of what looks wrong. */
  void tell(Reading reading) {
    print(reading.text());
    reading.warnings().forEach(this::warn);
  }

  void tell(Standings standings) {
    standings.warnings().forEach(this::warn);
    print(standings.text());
  }

  void error(String message) {
    progress("error: " + message);
  }

  void routeLogs(boolean verbose) {
    if (ownsProcess) {
      Logs.route(verbose, this::progress);
    }
  }

  /** Hadoop's settings as Spark will have them, without starting Spark. */
  Configuration hadoop() {
    Configuration hadoop = new Configuration();
    for (Tuple2<String, String> setting : new SparkConf().getAllWithPrefix("spark.hadoop.")) {
      hadoop.set(setting._1(), setting._2());
    }
    return hadoop;
  }

  Source source(String path) {
    try {
      Source source = Source.resolve(path, hadoop());
      heartbeat.expectInput(source.bytes());
      return source;
    } catch (IOException | IllegalArgumentException e) {
      throw e instanceof BadInputException known
          ? known
          : new BadInputException("Cannot read " + path + ": " + e.getMessage());
    }
  }

  /**
   * The cluster's session under spark-submit; otherwise one inside this process, closed to the
   * network.
   */
  SparkSession spark() {
    if (spark == null) {
      SparkConf conf = new SparkConf().setIfMissing("spark.app.name", "prestoml");
      if (!conf.contains("spark.master")) {
        conf.setMaster("local[*]")
            .setIfMissing("spark.ui.enabled", "false")
            .setIfMissing("spark.driver.host", "127.0.0.1")
            .setIfMissing("spark.driver.bindAddress", "127.0.0.1")
            .setIfMissing(
                "spark.sql.shuffle.partitions",
                String.valueOf(4 * Runtime.getRuntime().availableProcessors()));
      }
      spark = SparkSession.builder().config(conf).getOrCreate();
      // Spark 4 otherwise reads only six encodings, and Windows-1252 is not one.
      spark.conf().set("spark.sql.legacy.javaCharsets", "true");
      if (ownsProcess) {
        spark.sparkContext().addSparkListener(heartbeat);
        heartbeat.start();
      }
    }
    return spark;
  }

  @Override
  public void close() {
    heartbeat.close();
    if (spark != null && ownsProcess) {
      spark.stop();
    }
  }
}
