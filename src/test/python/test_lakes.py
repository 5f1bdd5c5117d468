"""The command line under spark-submit, with Delta's own library and a Hive metastore."""

import pytest
from processes import CHECKOUT, run

import prestoml

JARS = ",".join(str(jar) for jar in (CHECKOUT / "target/delta").glob("*.jar"))
COUNTS = ["--counts", "seen,clicked,bought"]
WITH_DELTA = """
from pyspark.sql import SparkSession
spark = (
    SparkSession.builder.enableHiveSupport()
    .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
    .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
    .getOrCreate()
)
"""


def with_delta(folder, code):
    (folder / "script.py").write_text(WITH_DELTA + code)
    return run(folder, "spark-submit", "--jars", JARS, "script.py")


@pytest.mark.skipif(not JARS, reason="mvn verify -Pci fetches Delta")
def test_only_a_delta_tables_live_rows_are_read_and_a_delta_table_is_replaced(tmp_path):
    with_delta(
        tmp_path,
        """
log = spark.range(0, 400, 1, 2).selectExpr(
    "id", "id % 4 as x", "100 as seen", "10 + x as clicked", "1 as bought"
)
log.write.format("delta").save("clicks")
log.filter("id < 300").write.format("delta").mode("overwrite").save("clicks")
import os
spark.sql(f"DELETE FROM delta.`{os.path.abspath('clicks')}` WHERE id < 50")
log.limit(1).write.format("delta").saveAsTable("delta_scores")
""",
    )
    submit = ["spark-submit", "--jars", JARS, prestoml.jar_path()]
    out = run(tmp_path, *submit, "train", "clicks", *COUNTS, "--drop", "id", "--model", "m")
    assert "Read 250 rows" in out
    output = ["--output", "delta_scores", "--overwrite"]
    run(tmp_path, *submit, "predict", "clicks", "--where", "id < 60", "--model", "m", *output)
    check = """
print("ids", sorted(row.id for row in spark.table("delta_scores").collect()))
print("versions", spark.sql("DESCRIBE HISTORY delta_scores").count())
"""
    out = with_delta(tmp_path, check)
    assert f"ids {list(range(50, 60))}" in out
    assert "versions 2" in out


def test_a_metastores_table_is_written_replaced_and_read_on_spark_3(spark3_python, tmp_path):
    submit = ["spark-submit", prestoml.jar_path()]
    stages = ["--label=stage", "--order=saw,clicked,carted,bought"]
    for command in [
        ["simulate", "--rows", "5", "--output", "new_rows"],
        ["simulate", "--rows", "3000", "--output", "default.new_rows", "--overwrite"],
        ["fit", "new_rows", *stages, "--features=price", "--reg-param=0.01", "--model=m"],
    ]:
        out = run(tmp_path, *submit, *command, python=spark3_python)
    assert "Read 3,000 rows" in out
