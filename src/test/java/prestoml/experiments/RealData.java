package prestoml.experiments;

import com.univocity.parsers.common.record.Record;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import prestoml.blocks.Observation;
import prestoml.testing.Data;

/** The published tables, encoded as the paper encodes them. */
public final class RealData {
  private RealData() {}

  public static List<Observation> soup(Path file) {
    return encode(
        file,
        row -> 6 - row.getInt("SURENESS"),
        List.of(),
        List.of(
            "PROD",
            "DAY",
            "SOUPTYPE",
            "SOUPFREQ",
            "COLD",
            "EASY",
            "GENDER",
            "AGEGROUP",
            "LOCATION"));
  }

  public static List<Observation> prediabetes(Path file, int age) {
    return encode(
        file,
        row ->
            row.getDouble("Age_Diabetes") < age
                ? 2
                : row.getDouble("Age_PreDiabetes") < age ? 1 : 0,
        List.of("Age", "Sex", "IMD_Decile", "BMI", "HbA1C"),
        List.of());
  }

  public static List<Observation> hillstrom(Path file) {
    return encode(
        file,
        row -> row.getInt("visit") + row.getInt("conversion"),
        List.of("recency", "history", "mens", "womens", "newbie"),
        List.of("zip_code", "channel", "segment"));
  }

  /** Each category gets an indicator for every level but its first. */
  private static List<Observation> encode(
      Path file,
      java.util.function.ToIntFunction<Record> stage,
      List<String> numbers,
      List<String> categories) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setHeaderExtractionEnabled(true);
    settings.setLineSeparatorDetectionEnabled(true);
    List<Record> table =
        new CsvParser(settings).parseAllRecords(file.toFile(), StandardCharsets.UTF_8);
    List<ToDoubleFunction<Record>> features = new ArrayList<>();
    numbers.forEach(column -> features.add(row -> row.getDouble(column)));
    categories.forEach(
        column ->
            table.stream()
                .map(row -> row.getString(column))
                .distinct()
                .sorted()
                .skip(1)
                .forEach(
                    level -> features.add(row -> row.getString(column).equals(level) ? 1 : 0)));
    return table.stream()
        .map(
            row ->
                Data.dense(
                    stage.applyAsInt(row),
                    1,
                    features.stream().mapToDouble(feature -> feature.applyAsDouble(row)).toArray()))
        .toList();
  }
}
