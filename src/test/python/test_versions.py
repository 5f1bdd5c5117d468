"""The one jar on each Spark and Java that it is meant for."""

import sys
from pathlib import Path

import pytest
from processes import CHECKOUT, HERE, required, run

import prestoml


def jars(python):
    return next(Path(python).parents[1].glob("lib/*/site-packages/pyspark/jars"))


@pytest.mark.parametrize("line", ["SPARK3_PYTHON", "SPARK40_PYTHON", "newest"])
def test_all_that_the_jar_names_exists(line, tmp_path):
    python = sys.executable if line == "newest" else required(line)
    classpath = f"{CHECKOUT}/target/test-classes:{jars(sys.executable)}/*"
    checker = ["java", "-cp", classpath, "prestoml.versions.Linkage"]
    assert " 0 missing" in run(tmp_path, *checker, prestoml.jar_path(), jars(python))


def test_both_models_fit_on_spark_3_5(spark3_python, tmp_path):
    out = run(tmp_path, spark3_python, HERE / "both_models.py", python=spark3_python)
    assert "Spark 3.5" in out


def test_both_models_fit_on_spark_4_0_0(tmp_path):
    python = required("SPARK40_PYTHON")
    assert "Spark 4.0.0" in run(tmp_path, python, HERE / "both_models.py", python=python)


def test_both_models_fit_on_java_21(tmp_path):
    out = run(tmp_path, sys.executable, HERE / "both_models.py", JAVA_HOME=required("JAVA21_HOME"))
    assert "Java 21" in out


@pytest.mark.parametrize("name", ["report.xlsx", "nanos.parquet", "time_of_day.parquet"])
def test_formats_that_lean_on_sparks_libraries_are_read_on_spark_3_5(name, spark3_python, tmp_path):
    outcome = "--counts=views,clicks,orders" if name.endswith("xlsx") else "--label=stage"
    case = CHECKOUT / "src/test/resources/cases" / name
    command = ["spark-submit", prestoml.jar_path(), "train", case, outcome, "--model=m"]
    assert "Read 12" in run(tmp_path, *command, python=spark3_python)
