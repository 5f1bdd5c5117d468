package prestoml.files;

import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import prestoml.parse.Cells;
import prestoml.spark.sql.Marks;
import prestoml.spark.sql.Names;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Json;

/** One JSON object a line, read by Spark with every value as text. */
final class JsonLines {
  private static final Map<String, String> OPTIONS =
      Map.of("primitivesAsString", "true", "mode", "FAILFAST");

  private JsonLines() {}

  /** The columns come in the order of the first object, where Spark would sort them. */
  static Dataset<Row> read(
      SparkSession spark,
      Source source,
      Source.Sample sample,
      Collection<String> wanted,
      ReadOptions options) {
    Charset charset = options.charset(sample);
    String text = Charsets.text(sample, charset).stripLeading();
    boolean array = text.startsWith("[");
    if (Charsets.isWide(charset) && !array) {
      throw new BadInputException(
          sample.name() + " is JSON Lines in " + charset + ". Save it as UTF-8.");
    }
    if (array) {
      refuseJoinedArrays(spark, source, charset);
    } else {
      checkLines(text, sample.name());
      refuseJoinedObjects(source.lines(spark, charset), source.name());
    }
    Dataset<Row> data =
        source.suitsSpark()
            ? load(spark, source, charset, array)
            : parse(spark, source, charset, array);
    List<String> keys = new ArrayList<>(List.of(data.columns()));
    keys.sort(
        Comparator.comparingLong(
            key -> Integer.toUnsignedLong(text.indexOf(Json.GSON.toJson(key)))));
    List<Column> columns = new ArrayList<>(List.of(Schemas.columns(keys)));
    List<String> absent =
        wanted.stream()
            .filter(name -> Schemas.find(data.schema(), name).isEmpty())
            .filter(name -> keys.stream().map(Dialect::key).noneMatch(Dialect.key(name)::equals))
            .toList();
    // Writers leave out a key whose value is null. A file with none of the keys is another table.
    if (options.scoring() && absent.size() < wanted.size()) {
      Metadata added = Marks.marked(Metadata.empty(), Marks.ADDED);
      absent.forEach(
          name -> columns.add(functions.lit(null).cast(DataTypes.StringType).as(name, added)));
    }
    return data.select(columns.toArray(Column[]::new));
  }

  private static Dataset<Row> load(
      SparkSession spark, Source source, Charset charset, boolean array) {
    DataFrameReader reader =
        spark.read().format("json").options(OPTIONS).option("multiLine", array);
    if (!charset.equals(StandardCharsets.UTF_8) && !Charsets.isWide(charset)) {
      reader.option("encoding", charset.name()).option("lineSep", "\n");
    }
    return source.load(reader);
  }

  /** For files that Spark cannot unpack. */
  private static Dataset<Row> parse(
      SparkSession spark, Source source, Charset charset, boolean array) {
    if (array) {
      throw new BadInputException(source.name() + " is a compressed JSON array. Unpack it first.");
    }
    Column line = functions.col(Source.VALUE);
    Dataset<Row> lines = source.lines(spark, charset).filter(line.rlike("\\S"));
    StructType schema =
        spark.read().options(OPTIONS).json(lines.select(line).as(Encoders.STRING())).schema();
    return lines
        .withColumn(Source.VALUE, functions.from_json(line, schema, OPTIONS))
        .select(
            Stream.concat(
                    Stream.of(functions.col(Source.VALUE + ".*")),
                    Arrays.stream(lines.columns())
                        .skip(1)
                        .filter(key -> Names.own(schema, key).isEmpty())
                        .map(Schemas::column))
                .toArray(Column[]::new));
  }

  /** Spark reads only the first of two objects on a line, as where files were joined. One job. */
  private static void refuseJoinedObjects(Dataset<Row> lines, String name) {
    List<String> joined =
        lines
            .select(Source.VALUE)
            .filter(functions.col(Source.VALUE).rlike("[\\}\\]]\\s*,?\\s*[\\{\\[]"))
            .as(Encoders.STRING())
            .javaRDD()
            .filter(line -> hasSecondValue(List.of(line).iterator()))
            .take(1);
    if (!joined.isEmpty()) {
      throw new BadInputException(
          "A line of %s is not one whole JSON object: %s.", name, Cells.quote(joined.get(0)));
    }
  }

  /** Of a file that is read whole, too, Spark reads only the first value. One job. */
  private static void refuseJoinedArrays(SparkSession spark, Source source, Charset charset) {
    Source.FileReader joined =
        (file, lines) -> Stream.of(file).filter(unused -> hasSecondValue(lines)).iterator();
    List<Row> files =
        source.stream(spark, charset.name(), DataTypes.StringType, joined).takeAsList(1);
    if (!files.isEmpty()) {
      throw new BadInputException(
          "%s goes on after its first JSON value. Give each file one array, or else every file one object a line.",
          files.get(0).getString(0));
    }
  }

  /** Whether an object or an array opens after another has closed, both outside any other. */
  private static boolean hasSecondValue(Iterator<String> lines) {
    int depth = 0;
    int values = 0;
    boolean quoted = false;
    while (values < 2 && lines.hasNext()) {
      String line = lines.next();
      for (int i = 0; i < line.length(); i++) {
        char c = line.charAt(i);
        if (c == '"') {
          quoted = !quoted;
        } else if (quoted) {
          i += c == '\\' ? 1 : 0;
        } else if (c == '{' || c == '[') {
          values += depth++ == 0 ? 1 : 0;
        } else if (c == '}' || c == ']') {
          depth--;
        }
      }
    }
    return values > 1;
  }

  /** Names the first bad line in the sample; Spark's own refusal has no line number. */
  private static void checkLines(String text, String name) {
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).isBlank() && !isObject(lines.get(i))) {
        throw new BadInputException(
            "Line %s of %s is not one whole JSON object: %s.",
            i + 1, name, Cells.quote(lines.get(i)));
      }
    }
  }

  private static boolean isObject(String line) {
    try {
      return JsonParser.parseString(line).isJsonObject();
    } catch (JsonParseException e) {
      return false;
    }
  }

  /** The first line of the first file's sample on which {@code column} passes {@code test}. */
  static Optional<String> locate(
      Source.Sample sample, ReadOptions options, String column, Predicate<String> test) {
    List<String> lines = Charsets.text(sample, options.charset(sample)).lines().toList();
    return IntStream.range(0, lines.get(0).stripLeading().startsWith("{") ? lines.size() : 0)
        .filter(i -> !lines.get(i).isBlank())
        .filter(
            i -> {
              JsonElement cell = JsonParser.parseString(lines.get(i)).getAsJsonObject().get(column);
              return test.test(cell != null && cell.isJsonPrimitive() ? cell.getAsString() : "");
            })
        .mapToObj(i -> "Line " + (i + 1) + " of " + sample.name())
        .findFirst();
  }
}
