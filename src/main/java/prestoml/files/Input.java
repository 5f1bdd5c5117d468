package prestoml.files;

import java.util.Collection;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import prestoml.data.Table;

/** What an input's name turned out to mean: files, a Delta folder or a table in a catalog. */
public interface Input {
  /** {@code wanted} are columns that the table must have. */
  Table open(SparkSession spark, Collection<String> wanted, ReadOptions options);

  /** Whether replacing {@code path} would destroy some of the input. */
  boolean liesAtOrUnder(Path path);
}
