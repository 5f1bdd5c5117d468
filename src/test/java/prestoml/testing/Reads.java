package prestoml.testing;

import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.StorageStatistics;

/**
 * What this JVM has read of users' files. Spark's caches and shuffles bypass Hadoop, and do not
 * count.
 */
public final class Reads {
  private Reads() {}

  public static long bytes() {
    StorageStatistics files = FileSystem.getGlobalStorageStatistics().get("file");
    return files == null ? 0 : files.getLong("bytesRead");
  }
}
