import os
import sys

import pytest
from engines import Engines, postgres_server
from processes import required
from pyspark.sql import SparkSession

import prestoml


@pytest.fixture(scope="session", autouse=True)
def quiet_loopback_spark(tmp_path_factory):
    """Every Spark that a test starts reads these settings."""
    conf = tmp_path_factory.mktemp("conf")
    (conf / "spark-defaults.conf").write_text(
        "spark.master local[2]\n"
        "spark.ui.enabled false\n"
        "spark.sql.shuffle.partitions 2\n"
        f"spark.sql.warehouse.dir {conf}/warehouse\n"
        # Short-lived JVMs spend most of their time in the optimising compiler.
        "spark.driver.extraJavaOptions -XX:+UseSerialGC -XX:TieredStopAtLevel=1 "
        "-XX:ReservedCodeCacheSize=240m\n"
    )
    os.environ.update(
        SPARK_CONF_DIR=str(conf),
        MLFLOW_DISABLE_TELEMETRY="true",
        SPARK_LOCAL_IP="127.0.0.1",
        PYSPARK_PYTHON=sys.executable,
    )


@pytest.fixture(scope="session")
def spark(quiet_loopback_spark):
    session = SparkSession.builder.config("spark.jars", prestoml.jar_path()).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(scope="session")
def spark3_python():
    return required("SPARK3_PYTHON")


@pytest.fixture(scope="session")
def engines(spark):
    with postgres_server() as postgres:
        yield Engines(spark, postgres)
