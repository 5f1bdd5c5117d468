package prestoml.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import prestoml.files.CatalogWriter;
import prestoml.files.TableName;
import prestoml.testing.Sparks;

/** Commands that read and write a catalog's tables. */
@Tag("slow")
class CatalogTest {
  private static final String ODD = "table:shop.x; DROP TABLE log; --";

  @TempDir static Path folder;
  private static SparkSession spark;
  private static Path model;

  @BeforeAll
  static void fitOnATable() throws IOException {
    spark = Sparks.session();
    Files.writeString(folder.resolve("shop.csv"), Shop.csv());
    spark.sql("CREATE DATABASE shop LOCATION '" + folder.resolve("warehouse") + "'");
    spark
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(folder.resolve("shop.csv").toString())
        .write()
        .saveAsTable("shop.log");
    Cli.fit(folder, "shop.log", Shop.OUTCOME).succeeded();
    model = folder.resolve("model");
  }

  @AfterAll
  static void dropTheTables() {
    spark.sql("DROP DATABASE shop CASCADE");
  }

  private static Cli predict(String input, String output, String... more) {
    return Cli.run("predict", input, "--model", model, "--output", output, List.of(more));
  }

  private static List<String> tables() {
    return spark.sql("SHOW TABLES IN shop").collectAsList().stream()
        .map(table -> table.getString(1))
        .toList();
  }

  @Test
  void aTableGivesTheModelOfItsFile(@TempDir Path other) throws IOException {
    Cli.fit(other, folder.resolve("shop.csv"), Shop.OUTCOME).succeeded();
    Cli.assertSame(Cli.model(folder), Cli.model(other));
    assertThat(
            Cli.run(
                    "train",
                    "table:shop.log",
                    Shop.OUTCOME,
                    "--where",
                    "city = 'Oslo'",
                    "--model",
                    other.resolve("m"))
                .succeeded()
                .out())
        .contains(
            "Read " + Shop.rows().stream().filter(row -> row.contains("Oslo")).count() + " rows");
  }

  @Test
  void aTableIsReplacedOnlyWithOverwrite() {
    predict("shop.log", "shop.select").succeeded();
    predict("shop.log", "shop.select", "--where", "buy = 1").refused("--overwrite");
    assertThat(spark.table("shop.`select`").filter("reach_buy between 0 and 1").count())
        .isEqualTo(200);
    predict("shop.log", "shop.select", "--where", "buy = 1", "--overwrite").succeeded();
    assertThat(spark.table("shop.`select`").count())
        .isEqualTo(spark.table("shop.log").filter("buy = 1").count());
    assertThat(tables()).noneMatch(name -> name.startsWith("prestoml"));
  }

  @Test
  void aFailedWriteLeavesTheOldTable() {
    Cli.run("simulate", "--rows=7", "--output=shop.kept").succeeded();
    Dataset<Row> failing = spark.range(3).selectExpr("string(raise_error('halted')) as x");
    CatalogWriter writer =
        new CatalogWriter(spark, TableName.of("shop.kept").orElseThrow(), true, Optional.empty());
    assertThatThrownBy(() -> writer.write(failing)).hasStackTraceContaining("halted");
    assertThat(spark.table("shop.kept").count()).isEqualTo(7);
    assertThat(tables()).noneMatch(name -> name.startsWith("prestoml"));
  }

  @Test
  void mistakesAreRefusedAndANameIsNeverSql() {
    spark.sql("CREATE VIEW shop.recent AS SELECT * FROM shop.log");
    predict("shop.log", "shop.LOG", "--overwrite").refused("destroy the input");
    predict("shop.log", "shop.recent", "--overwrite").refused("is a view");
    predict("shop.log", "scored.txt").refused("schema does not exist", ".csv");
    predict("shop.absent", "shop.scored").refused("does not exist");
    predict(ODD, "shop.scored").refused("DROP TABLE");
    predict("shop.log", ODD, "--overwrite").refused("DROP TABLE");
    predict("parquet.`" + folder.resolve("warehouse/log") + "`", "shop.scored").refused("parquet.");
    Cli.run(
            "train",
            "shop.log",
            Shop.OUTCOME,
            "--model",
            folder.resolve("warehouse/log"),
            "--overwrite")
        .refused("destroy the input");
    assertThat(spark.table("shop.log").count()).isEqualTo(200);
  }

  @Test
  void whatLiesUnderAViewIsInputToo() {
    Path files = folder.resolve("outside.parquet");
    spark.table("shop.log").write().option("path", files.toString()).saveAsTable("shop.outside");
    spark.sql(
        "CREATE VIEW shop.few AS SELECT * FROM shop.outside WHERE city IN (SELECT max(city) FROM shop.log)");
    spark.sql("CREATE VIEW shop.raw AS SELECT * FROM parquet.`" + files + "`");
    predict("shop.few", "shop.log", "--overwrite").refused("destroy the input");
    predict("shop.few", files.toString(), "--overwrite").refused("destroy the input");
    predict("shop.raw", files.toString(), "--overwrite").refused("destroy the input");
    predict("shop.log", "shop.outside", "--overwrite").refused("outside the catalog");
    predict("shop.few", "shop.fresh").succeeded();
    predict("shop.few", "shop.fresh", "--overwrite").succeeded();
  }

  @Test
  void aPlainTableOverALakesFilesIsRefused() throws IOException {
    Path files = folder.resolve("lake");
    spark.table("shop.log").write().option("path", files.toString()).saveAsTable("shop.lake");
    Files.createDirectory(files.resolve("_delta_log"));
    predict("shop.lake", "shop.never").refused("Delta");
  }
}
