package prestoml.files;

import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import prestoml.data.Table;
import prestoml.spark.exec.ByteJobs;
import prestoml.util.BadInputException;

/**
 * LIBSVM files as a table: {@code label}, then a column {@code f1}, {@code f2} for each index, or
 * one vector {@code f0-f5000} for many.
 */
final class Libsvm {
  private static final int MOST_COLUMNS = 1000;

  private static final Pattern NAME = Pattern.compile("(f0-)?f(\\d{1,7})");

  private Libsvm() {}

  /** Reads the files once for their indices. */
  static Table open(
      SparkSession spark, Source source, Collection<String> wanted, ReadOptions options) {
    JavaRDD<String> text =
        source
            .lines(spark, StandardCharsets.UTF_8)
            .select(Source.VALUE)
            .as(Encoders.STRING())
            .javaRDD();
    JavaRDD<LibsvmLine> lines = text.flatMap(line -> LibsvmLine.of(line).stream().iterator());
    int[] span = InputTable.guarded(() -> span(lines), source.name(), () -> {});
    List<Matcher> named = wanted.stream().map(NAME::matcher).filter(Matcher::matches).toList();
    // A table to be scored gets the model's columns, whichever indices it happens to have.
    Optional<Integer> trained =
        named.stream()
            .filter(name -> name.group(1) != null)
            .map(name -> Integer.valueOf(name.group(2)))
            .findFirst();
    int first =
        named.stream().anyMatch(name -> name.group().equals("f0")) ? 0 : Math.min(1, span[0]);
    int asked =
        options.scoring()
            ? named.stream().mapToInt(name -> Integer.parseInt(name.group(2))).max().orElse(0)
            : 0;
    List<String> names = options.columns();
    if (!names.isEmpty() && span[1] - first + 2 > names.size()) {
      throw new BadInputException(
          "--columns has %s names, but %s has a label and the indices %s to %s.",
          names.size(), source.name(), first, span[1]);
    }
    boolean vector =
        names.isEmpty() && (trained.isPresent() || (span[1] > MOST_COLUMNS && asked == 0));
    int last =
        !names.isEmpty()
            ? first + names.size() - 2
            : trained.orElse(vector ? span[1] : Math.max(asked, Math.min(MOST_COLUMNS, span[1])));
    StructType schema =
        new StructType().add(names.isEmpty() ? "label" : names.get(0), DataTypes.StringType);
    for (int index = first; index <= last && !vector; index++) {
      schema =
          schema.add(
              names.isEmpty() ? "f" + index : names.get(1 + index - first), DataTypes.DoubleType);
    }
    JavaRDD<Row> cells =
        lines.map(own -> vector ? asVector(own, last) : asColumns(own, first, last));
    Dataset<Row> rows =
        spark.createDataFrame(
            cells, vector ? schema.add("f0-f" + last, SQLDataTypes.VectorType()) : schema);
    return TypedTable.of(source.name(), Format.LIBSVM.toString(), () -> rows, wanted, options);
  }

  /** The lowest index and the highest. */
  private static int[] span(JavaRDD<LibsvmLine> lines) {
    return ByteJobs.aggregate(
        lines.flatMap(line -> line.values().keySet().iterator()),
        int[].class,
        () -> new int[] {Integer.MAX_VALUE, 0},
        (span, index) -> {
          span[0] = Math.min(span[0], index);
          span[1] = Math.max(span[1], index);
        },
        (one, other) -> new int[] {Math.min(one[0], other[0]), Math.max(one[1], other[1])});
  }

  private static Row asColumns(LibsvmLine line, int first, int last) {
    return RowFactory.create(
        Stream.concat(
                Stream.<Object>of(line.label()),
                IntStream.rangeClosed(first, last)
                    .mapToObj(index -> line.values().getOrDefault(index, 0.0)))
            .toArray());
  }

  /** An index past the model's last has no effect, as one that it never saw. */
  private static Row asVector(LibsvmLine line, int last) {
    Map<Integer, Double> values = line.values().headMap(last, true);
    return RowFactory.create(
        line.label(),
        Vectors.sparse(
            last + 1,
            values.keySet().stream().mapToInt(index -> index).toArray(),
            values.values().stream().mapToDouble(value -> value).toArray()));
  }
}
