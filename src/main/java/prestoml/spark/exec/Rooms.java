package prestoml.spark.exec;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import prestoml.blocks.Room;

/** Finds a task's {@link Room} from Spark's settings. */
public final class Rooms {
  private static final Pattern LOCAL = Pattern.compile("local(?:\\[(\\d+|\\*).*)?");

  /** A standalone executor takes all its worker's cores, which the driver is not told. */
  private static final int STANDALONE_CORES = 4;

  private Rooms() {}

  public static Room of(JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    Runtime runtime = Runtime.getRuntime();
    Matcher local = LOCAL.matcher(spark.master());
    if (local.matches()) {
      String threads = local.group(1) == null ? "1" : local.group(1);
      return new Room(
          runtime.maxMemory()
              / (threads.equals("*") ? runtime.availableProcessors() : Integer.parseInt(threads)));
    }
    int cores =
        conf.getInt(
            "spark.executor.cores", spark.master().startsWith("spark:") ? STANDALONE_CORES : 1);
    return new Room((conf.getSizeAsMb("spark.executor.memory", "1g") << 20) / cores);
  }
}
