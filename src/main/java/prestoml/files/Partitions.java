package prestoml.files;

import java.io.Serializable;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Names;

/** The columns that folders named key=value make, between an input's roots and its files. */
record Partitions(Set<Path> roots, List<String> keys) implements Serializable {
  /** What Spark and Hive write for null. */
  private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

  static Partitions of(List<Path> roots, List<Path> files) {
    Partitions unnamed = new Partitions(Set.copyOf(roots), List.of());
    return new Partitions(
        unnamed.roots,
        files.stream().flatMap(file -> unnamed.values(file).keySet().stream()).distinct().toList());
  }

  /** From the outermost. */
  private List<String> folders(Path file) {
    Deque<String> names = new ArrayDeque<>();
    for (Path at = file; at.getParent() != null && !roots.contains(at); at = at.getParent()) {
      names.addFirst(at.getName());
    }
    names.pollLast();
    return List.copyOf(names);
  }

  Map<String, String> values(Path file) {
    Map<String, String> values = new LinkedHashMap<>();
    for (String folder : folders(file)) {
      int mark = folder.indexOf('=');
      if (mark > 0) {
        String value = unescaped(folder.substring(mark + 1));
        values.put(
            unescaped(folder.substring(0, mark)),
            value.isEmpty() || value.equals(NO_VALUE) ? null : value);
      }
    }
    return values;
  }

  private static String unescaped(String name) {
    return URLDecoder.decode(
        name.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
  }

  /** Whether Spark can find them, and so skip the folders that a condition rules out. */
  boolean areRegular(List<Path> files) {
    return !keys.isEmpty()
        && roots.size() == 1
        && files.stream()
            .allMatch(
                file ->
                    folders(file).size() == keys.size()
                        && List.copyOf(values(file).keySet()).equals(keys));
  }

  /** Spark's schema, with text where it took codes such as 007 or 1e3 for numbers. */
  StructType keepingCodes(StructType inferred, List<Path> files) {
    Set<String> codes = new HashSet<>();
    for (Path file : files) {
      values(file)
          .forEach(
              (key, value) -> {
                if (value != null && !value.matches("-?(0|[1-9][0-9]*)(\\.[0-9]+(E-?[0-9]+)?)?")) {
                  codes.add(key);
                }
              });
    }
    return new StructType(
        Arrays.stream(inferred.fields())
            .map(
                field ->
                    codes.contains(field.name()) && field.dataType() instanceof NumericType
                        ? new StructField(
                            field.name(),
                            DataTypes.StringType,
                            true,
                            Marks.marked(Metadata.empty(), Marks.PADDED))
                        : field)
            .toArray(StructField[]::new));
  }

  /** Adds, as text, those that rows from Spark's reader lack. */
  Dataset<Row> addTo(Dataset<Row> rows) {
    Dataset<Row> all = rows;
    for (String key : keys) {
      if (Names.own(rows.schema(), key).isEmpty()) {
        UDF1<String, String> value = file -> values(new Path(URI.create(file))).get(key);
        all =
            all.withColumn(
                key, functions.udf(value, DataTypes.StringType).apply(functions.input_file_name()));
      }
    }
    return all;
  }
}
