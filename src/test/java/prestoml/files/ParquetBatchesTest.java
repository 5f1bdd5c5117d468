package prestoml.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import prestoml.data.ColumnBatches;
import prestoml.data.LocalBatches;
import prestoml.data.ScoredBatches;
import prestoml.spark.sql.Schemas;
import prestoml.testing.Sparks;

class ParquetBatchesTest {
  @TempDir Path folder;

  /** Two row groups in one file, and a task without any. A row's score is its number. */
  private static ScoredBatches table() {
    Dataset<Row> text =
        Sparks.session()
            .range(0, 70_000, 1, 1)
            .selectExpr(
                "string(id) as id",
                "if(id % 5 = 0, null, concat('Z\u00fcrich ', id % 300)) as city",
                "string(null) as nothing",
                "'same' as constant")
            .withColumnRenamed("city", "a.b c");
    JavaRDD<ScoredBatches.Batch> batches =
        ColumnBatches.of(text)
            .rdd()
            .map(
                batch ->
                    new ScoredBatches.Batch(
                        batch,
                        new double[][] {
                          IntStream.range(0, batch.rows())
                              .mapToDouble(row -> Double.parseDouble((String) batch.cell(row, 0)))
                              .toArray()
                        }));
    return new ScoredBatches(
        text.schema().add("p", DataTypes.DoubleType).asNullable(),
        batches.union(Sparks.context().parallelize(List.of(), 1)));
  }

  @Test
  void sparkReadsTheRowsThatWereWritten() {
    ScoredBatches table = table();
    String path = folder.resolve("scored.parquet").toString();

    ParquetBatches.write(table, Sparks.session(), new org.apache.hadoop.fs.Path(path));

    Dataset<Row> read = Sparks.session().read().parquet(path);
    assertThat(read.schema()).isEqualTo(table.schema());
    assertThat(read.collectAsList()).isEqualTo(table.toRows(Sparks.session()).collectAsList());
    // These go by the statistics and the dictionaries.
    assertThat(read.filter("id = '69999' and p > 69998").count()).isEqualTo(1);
    assertThat(read.filter("nothing is null").count()).isEqualTo(70_000);
    assertThat(read.filter(Schemas.column("a.b c").isNull()).count()).isEqualTo(14_000);
    assertThat(read.filter(Schemas.column("a.b c").equalTo("")).count()).isZero();
  }

  @Test
  void aTaskWithManyBatchesWritesSeveralFiles() {
    JavaRDD<ScoredBatches.Batch> batches =
        Sparks.context()
            .parallelize(IntStream.range(0, 170).boxed().toList(), 1)
            .map(
                id ->
                    new ScoredBatches.Batch(
                        LocalBatches.of(List.<Object[]>of(new Object[] {"" + id})),
                        new double[99][1]));
    StructType schema =
        StructType.fromDDL(
            IntStream.range(0, 99)
                .mapToObj(i -> ", p" + i + " double")
                .collect(Collectors.joining("", "id string", "")));

    ParquetBatches.write(
        new ScoredBatches(schema, batches),
        Sparks.session(),
        new org.apache.hadoop.fs.Path(folder.resolve("out").toString()));

    Dataset<Row> read = Sparks.session().read().parquet(folder.resolve("out").toString());
    assertThat(read.inputFiles()).hasSize(2);
    assertThat(read.select("id").as(Encoders.STRING()).collectAsList())
        .hasSize(170)
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({
    "spark.sql.parquet.compression.codec,zstd",
    "parquet.encryption.footer.key,key",
    "spark.sql.files.maxRecordsPerFile,10",
    "spark.sql.sources.commitProtocolClass,org.apache.spark.internal.io.HadoopMapReduceCommitProtocol"
  })
  void aSessionThatAsksForMoreGetsSparksWriter(String setting, String value) {
    SparkSession session = Sparks.session().newSession();
    assertThat(ParquetBatches.suits(table(), session)).isTrue();

    session.conf().set(setting, value);

    assertThat(ParquetBatches.suits(table(), session)).isFalse();
  }
}
