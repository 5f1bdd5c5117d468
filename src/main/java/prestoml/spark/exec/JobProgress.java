package prestoml.spark.exec;

import org.apache.spark.api.java.JavaSparkContext;
import org.slf4j.Logger;
import prestoml.util.Progress;

/** Shows a fit's progress in the log and, as the description of its jobs, in the Spark UI. */
public final class JobProgress implements Progress, AutoCloseable {
  private static final String DESCRIPTION = "spark.job.description";

  private final JavaSparkContext spark;
  private final Logger log;
  private final String callersDescription;

  public JobProgress(JavaSparkContext spark, Logger log) {
    this.spark = spark;
    this.log = log;
    callersDescription = spark.getLocalProperty(DESCRIPTION);
  }

  @Override
  public void report(String message) {
    log.info(message);
    spark.setLocalProperty(DESCRIPTION, "prestoml: " + message);
  }

  @Override
  public void close() {
    spark.setLocalProperty(DESCRIPTION, callersDescription);
  }
}
