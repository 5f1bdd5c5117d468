package prestoml.files;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import prestoml.data.Table;
import prestoml.parse.Cells;
import prestoml.spark.exec.Bytes;
import prestoml.spark.sql.Schemas;
import prestoml.util.BadInputException;
import prestoml.util.Text;

/** One sheet of an .xlsx file as a table. */
final class Workbook implements InputTable {
  private static final int ROWS_PER_TASK = 5000;

  private final String name;
  private final ReadOptions options;
  private final Page page;
  private final Dataset<Row> data;
  private final long skippedLines;

  /** A sheet that has the wanted columns. */
  private record Page(
      String name, List<String> header, String skipped, List<XlsxFile.Line> lines) {}

  static Table open(
      SparkSession spark, Source source, Collection<String> wanted, ReadOptions options) {
    if (source.files().size() > 1) {
      throw new BadInputException(
          source.name() + " has several workbooks. Give one, or save their sheets as CSV.");
    }
    Path file = source.files().get(0);
    byte[] bytes = source.sample(file, XlsxFile.MOST_BYTES + 1).bytes();
    return new Workbook(
        spark,
        file.getName(),
        XlsxFile.read(bytes, file.getName(), options.sheet()),
        wanted,
        options);
  }

  private Workbook(
      SparkSession spark,
      String name,
      Map<String, List<XlsxFile.Line>> sheets,
      Collection<String> wanted,
      ReadOptions options) {
    this.name = name;
    this.options = options;
    Map<String, HeaderSearch.Candidate> headers = new LinkedHashMap<>();
    for (String sheet : sheets.keySet()) {
      List<Records.Line> top =
          records(sheets.get(sheet).stream().limit(HeaderSearch.LINES_SEARCHED));
      HeaderSearch.candidates(top, ',', wanted)
          .max(HeaderSearch.BEST)
          .ifPresent(best -> headers.put(sheet, best));
    }
    long most =
        headers.values().stream()
            .mapToLong(HeaderSearch.Candidate::found)
            .max()
            .orElseThrow(() -> new BadInputException(name + " is empty."));
    List<String> fitting =
        headers.keySet().stream().filter(sheet -> headers.get(sheet).found() == most).toList();
    HeaderSearch.Candidate header = headers.get(fitting.get(0));
    if (most == 0 && !wanted.isEmpty() && options.columns().isEmpty()) {
      throw HeaderSearch.notFound(name, wanted, header.cells(), ".");
    }
    if (fitting.size() > 1) {
      throw new BadInputException(
          "%s has the columns in several sheets: %s. Choose one with --sheet.",
          name, Schemas.list(fitting));
    }
    List<String> names = options.columns().isEmpty() ? header.cells() : options.columns();
    List<XlsxFile.Line> lines = sheets.get(fitting.get(0));
    int titles = options.columns().isEmpty() ? header.index() : 0;
    int tail = Math.max(titles, lines.size() - HeaderSearch.LINES_SEARCHED);
    List<Records.Line> footers = Footers.of(records(lines.stream().skip(tail)), names.size());
    page =
        new Page(
            fitting.get(0),
            names,
            (titles == 0 ? "" : Text.format(", %d {line|lines} above the header skipped", titles))
                + Footers.remark(footers),
            lines.subList(titles, lines.size() - footers.size()).stream()
                .filter(line -> !Dialect.trimmed(line.texts()).equals(names))
                .toList());
    data = Headers.named(frame(spark), name, names, wanted);
    skippedLines = lines.size() - page.lines.size() - (options.columns().isEmpty() ? 1L : 0);
  }

  @Override
  public long skippedLines() {
    return skippedLines;
  }

  private static List<Records.Line> records(Stream<XlsxFile.Line> lines) {
    return lines.map(line -> new Records.Line(line.number(), line.texts())).toList();
  }

  private Dataset<Row> frame(SparkSession spark) {
    int width =
        page.lines.stream()
            .mapToInt(line -> line.cells().size())
            .reduce(page.header.size(), Math::max);
    if (width > Limits.COLUMNS) {
      throw Limits.manyColumns(name);
    }
    StructField[] fields = new StructField[width];
    Arrays.setAll(fields, i -> DataTypes.createStructField("_c" + i, type(i), true));
    Row[] rows = new Row[page.lines.size()];
    for (int row = 0; row < rows.length; row++) {
      XlsxFile.Line line = page.lines.get(row);
      Object[] cells = new Object[width];
      Arrays.setAll(cells, i -> typed(cell(line, i), fields[i].dataType()));
      rows[row] = RowFactory.create(cells);
    }
    List<byte[]> parts = new ArrayList<>();
    for (int from = 0; from < rows.length; from += ROWS_PER_TASK) {
      parts.add(
          Bytes.of(Arrays.copyOfRange(rows, from, Math.min(rows.length, from + ROWS_PER_TASK))));
    }
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(parts, Math.max(1, parts.size()))
            .flatMap(part -> List.of(Bytes.read(part, Row[].class)).iterator()),
        new StructType(fields));
  }

  private static Object cell(XlsxFile.Line line, int column) {
    return column < line.cells().size() ? line.cells().get(column) : null;
  }

  private DataType type(int column) {
    List<Object> cells =
        page.lines.stream().map(line -> cell(line, column)).filter(Objects::nonNull).toList();
    if (!cells.stream().allMatch(BigDecimal.class::isInstance)) {
      return DataTypes.StringType;
    }
    return cells.stream()
            .map(BigDecimal.class::cast)
            .allMatch(number -> number.scale() <= 0 && number.precision() - number.scale() < 19)
        ? DataTypes.LongType
        : DataTypes.DoubleType;
  }

  private static Object typed(Object cell, DataType type) {
    if (!(cell instanceof BigDecimal number)) {
      return cell;
    }
    if (type.equals(DataTypes.LongType)) {
      return number.longValue();
    }
    return type.equals(DataTypes.DoubleType)
        ? (Object) number.doubleValue()
        : number.toPlainString();
  }

  @Override
  public Dataset<Row> data() {
    return data;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public ReadOptions options() {
    return options;
  }

  @Override
  public String describe() {
    return "XLSX, sheet " + Cells.quote(page.name) + page.skipped;
  }

  @Override
  public List<String> untypedColumns() {
    return Arrays.stream(data.schema().fields())
        .filter(field -> field.dataType().equals(DataTypes.StringType))
        .map(StructField::name)
        .toList();
  }

  @Override
  public String locate(String column, CellTest test) {
    int index = List.of(data.columns()).indexOf(column);
    return page.lines.stream()
        .filter(
            line ->
                index >= 0 && test.test(index < line.cells().size() ? line.texts().get(index) : ""))
        .map(line -> "Line " + line.number() + " of " + name)
        .findFirst()
        .orElseGet(() -> InputTable.super.locate(column, test));
  }
}
