package prestoml.spark.exec;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import prestoml.blocks.TaskMemory;

/** Finds a task's {@link TaskMemory} from Spark's settings. */
public final class ExecutorMemory {
  private static final Pattern LOCAL = Pattern.compile("local(?:\\[(\\d+|\\*).*)?");

  /** A standalone executor takes all its worker's cores, which the driver is not told. */
  private static final int STANDALONE_CORES = 4;

  private ExecutorMemory() {}

  public static TaskMemory of(JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    Runtime runtime = Runtime.getRuntime();
    Matcher local = LOCAL.matcher(spark.master());
    if (local.matches()) {
      String threads = local.group(1) == null ? "1" : local.group(1);
      return new TaskMemory(
          runtime.maxMemory()
              / (threads.equals("*") ? runtime.availableProcessors() : Integer.parseInt(threads)));
    }
    int cores =
        conf.getInt(
            "spark.executor.cores", spark.master().startsWith("spark:") ? STANDALONE_CORES : 1);
    return new TaskMemory((conf.getSizeAsMb("spark.executor.memory", "1g") << 20) / cores);
  }
}
