package prestoml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.data.Table;
import prestoml.model.ScoringModel;
import prestoml.scoring.Scorer;
import prestoml.testing.Logged;
import prestoml.testing.Sparks;
import prestoml.workflow.Predictions;
import prestoml.workflow.TableModel;

/**
 * A column may arrive in any type that keeps its meaning, and each door then gives the same scores.
 */
class ArrivalTest {
  private static final Dataset<Row> ROWS =
      Sparks.session()
          .range(0, 1500, 1, 2)
          .selectExpr(
              "if(id % 50 = 0, null, cast(round(1 + 39 * rand(1), 1) as string)) as price",
              "if(rand(2) < 0.4, 'yes', 'no') as member",
              "lpad(cast(1850 + 4100 * (id % 4) as string), 5, '0') as zip",
              "cast(20000001 + id % 3 as string) as campaign_id",
              "cast(date_add('2025-01-06', int(id % 23)) as string) as day",
              "cast(timestamp_seconds(1736121600 + 5400 * int(rand(3) * 380)) as string) as seen",
              "id",
              "rand(4) as u")
          .selectExpr(
              "*",
              "u * (1 + id % 4 + id % 3 + if(member = 'yes', 2, 0) + dayofweek(day) + hour(seen) / 6) * (1 + nvl(double(price), 20) / 20) as z")
          .selectExpr(
              "price",
              "member",
              "zip",
              "campaign_id",
              "day",
              "seen",
              "int(z < 4) + int(z < 1.5) as stage")
          .localCheckpoint();

  private static final FunnelModel MODEL =
      new FunnelClassifier().setStageCol("stage").setTimeCol("seen").fit(ROWS);

  /** By column, the expressions that respell it. */
  private static final Map<String, List<String>> FORMS =
      new TreeMap<>(
          Map.of(
              "price",
                  List.of(
                      "double(price)",
                      "float(price)",
                      "cast(price as decimal(9, 3))",
                      "concat(' $', price)",
                      "nvl(price, 'NA')",
                      "nvl(double(price), double('NaN'))"),
              "member",
                  List.of(
                      "member = 'yes'",
                      "int(member = 'yes')",
                      "tinyint(member = 'yes')",
                      "upper(member)",
                      "if(member = 'yes', 'WAHR', 'FALSCH')"),
              "zip",
                  List.of(
                      "int(zip)",
                      "smallint(zip)",
                      "double(zip)",
                      "string(int(zip))",
                      "string(double(zip))",
                      "cast(zip as decimal(9, 2))"),
              "campaign_id",
                  List.of(
                      "bigint(campaign_id)",
                      "double(campaign_id)",
                      "string(double(campaign_id))",
                      "lpad(campaign_id, 10, '0')"),
              "day",
                  List.of(
                      "date(day)",
                      "timestamp(day)",
                      "int(date_format(day, 'yyyyMMdd'))",
                      "date_format(day, 'yyyyMMdd')",
                      "datediff(day, '1899-12-30')",
                      "date_format(day, 'd MMM yyyy')"),
              "seen",
                  List.of(
                      "timestamp(seen)",
                      "cast(seen as timestamp_ntz)",
                      "unix_timestamp(seen)",
                      "unix_millis(timestamp(seen))",
                      "bigint(date_format(seen, 'yyyyMMddHHmmss'))",
                      "date_format(seen, 'yyyy-MM-dd HH:mm:ssXXX')")));

  private static double[] transformed(Dataset<Row> rows) {
    return MODEL.transform(rows).select("reachProbability").collectAsList().stream()
        .mapToDouble(row -> row.<Vector>getAs(0).apply(1))
        .toArray();
  }

  private static double[] predicted(Dataset<Row> rows, List<String> warnings) {
    ScoringModel scoring = MODEL.fitted().scoringModel(false);
    TableModel saved =
        new TableModel(scoring, scoring.features().domains(), MODEL.outcome(), Optional.of(MODEL));
    return Predictions.of(
            saved,
            saved.outputs(OptionalDouble.empty(), Optional.empty()),
            Table.of("new", rows),
            true,
            warnings::add)
        .scored()
        .select("reach_2")
        .collectAsList()
        .stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  private static Map<String, Object> record(Row row) {
    Map<String, Object> record = new HashMap<>();
    Arrays.stream(row.schema().fieldNames()).forEach(name -> record.put(name, row.getAs(name)));
    return record;
  }

  private static double[] served(Dataset<Row> rows) {
    Scorer scorer = Scorer.fromJson(MODEL.toJson());
    return rows.collectAsList().stream()
        .mapToDouble(row -> scorer.score(record(row)).reachProbabilities()[1])
        .toArray();
  }

  @Test
  @Tag("slow")
  void everyDoorReadsEveryTypeAsInTraining() {
    double[] expected = transformed(ROWS);
    Random random = new Random(1);
    Map<String, Integer> starts = new HashMap<>();
    FORMS.keySet().forEach(column -> starts.put(column, random.nextInt(6)));
    for (int trial = 0; trial < 6; trial++) {
      Dataset<Row> rows = ROWS;
      for (String column : FORMS.keySet()) {
        List<String> forms = FORMS.get(column);
        rows =
            rows.withColumn(
                column, functions.expr(forms.get((starts.get(column) + trial) % forms.size())));
      }
      Dataset<Row> arrived = rows;
      List<String> warnings = new ArrayList<>();
      warnings.addAll(
          Logged.during(
              () -> {
                for (double[] scores :
                    List.of(transformed(arrived), predicted(arrived, warnings), served(arrived))) {
                  assertThat(scores)
                      .as(arrived.schema().simpleString())
                      .containsExactly(expected, within(1e-12));
                }
              }));
      assertThat(warnings).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '~',
      value = {
        "price; double(null); 'price' is missing in .*, against 2% in training",
        "price; 0; 'price' holds only 0 or -1",
        "zip; '';  'zip' is missing in .*, and never was in training",
        "seen; string(null); 'seen' is missing in .*, and never was in training",
        "seen; date(seen); 'seen' had hours in training, and has none now",
        "seen; timestamp('2025-01-20'); 'seen' had hours in training, and has none now",
        "seen; date_add(date(seen), 400) + interval 3 hours; The model is old"
      })
  void everyDoorWarnsOfWhatItCannotRead(String column, String change, String warning) {
    Dataset<Row> rows = ROWS.withColumn(column, functions.expr(change));
    List<String> told = new ArrayList<>();
    predicted(rows, told);
    for (List<String> warnings :
        List.of(told, Logged.during(() -> transformed(rows)), Logged.during(() -> served(rows)))) {
      assertThat(warnings).anyMatch(Pattern.compile(warning).asPredicate());
    }
  }

  @Test
  void aWrappedValueIsRefusedByName() {
    Scorer scorer = Scorer.fromJson(MODEL.toJson());
    for (Object cell :
        List.of(
            List.of("01850"),
            Optional.of("01850"),
            new String[] {"01850"},
            Map.of(),
            new Object())) {
      Map<String, Object> record = record(ROWS.first());
      record.put("zip", cell);
      assertThatThrownBy(() -> scorer.score(record))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContainingAll("'zip'", cell.getClass().getTypeName());
    }
  }

  @Test
  void aRefreshKeepsACodeThatLostItsZerosAsOneLevel() {
    FunnelModel refreshed =
        new FunnelClassifier()
            .setInitialModel(MODEL)
            .setAllowRepeats(true)
            .fit(ROWS.withColumn("zip", functions.expr("if(price is null, 2139, int(zip))")));
    assertThat(refreshed.fitted().features().featureNames())
        .contains("zip=01850", "zip=02139")
        .doesNotContain("zip=1850");
  }

  @Test
  void codesWithAFewLettersAreACategoryAndTheTunersOwnColumnIsNoFeature() {
    Dataset<Row> rows =
        ROWS.selectExpr(
            "if(price is null, 'V57', string(400 + int(double(price)))) as diagnosis",
            "if(member = 'yes', 'ja', 'no') as language",
            "rand(5) as CrossValidator_0123456789ab_rand",
            "stage");
    FunnelModel model = new FunnelClassifier().setStageCol("stage").fit(rows);
    assertThat(model.fitted().uses()).containsOnlyKeys("diagnosis", "language", "stage");
    assertThat(model.fitted().features().featureNames())
        .contains("diagnosis=V57", "diagnosis=401", "language=ja");
  }

  @Test
  void aSessionsZoneMayHaveOneDigit() {
    SparkSession spark = Sparks.session().newSession();
    spark.conf().set("spark.sql.session.timeZone", "GMT+8:00");
    Dataset<Row> rows =
        spark.createDataFrame(
            ROWS.select("seen", "stage").javaRDD(), ROWS.select("seen", "stage").schema());
    assertThat(new FunnelClassifier().setStageCol("stage").fit(rows).toJson())
        .contains("GMT+08:00");
  }

  @Test
  void aZoneThatIsInDoubtIsNamed() {
    Dataset<Row> rows = ROWS.selectExpr("concat(seen, ' IST') as seen", "price", "stage");
    assertThat(new FunnelClassifier().setStageCol("stage").fit(rows).summary().warnings())
        .anyMatch(warning -> warning.contains("zone 'IST'"));
  }
}
