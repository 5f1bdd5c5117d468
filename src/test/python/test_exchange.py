"""One jar on both Spark lines, and saved stages that cross languages and lines."""

import csv
import json
import shutil
import sys

import exchange
import pandas as pd
import pytest
from processes import CHECKOUT, HERE, run

import prestoml


def test_saved_stages_open_in_the_other_language_and_on_the_other_line(
    spark, spark3_python, tmp_path
):
    shutil.make_archive(
        tmp_path / "job", "zip", CHECKOUT / "target/test-classes", "prestoml/exchange"
    )
    job = (tmp_path / "job.zip").rename(tmp_path / "job.jar")
    java = [
        "spark-submit",
        "--jars",
        prestoml.jar_path(),
        "--class",
        "prestoml.exchange.Exchange",
        job,
    ]
    exchange.save(spark, tmp_path / "python4")
    assert "Spark 3.5" in run(tmp_path, *java, "java3", "python4", python=spark3_python)
    assert "Spark 4." in run(tmp_path, *java, "java4", "java3", python=sys.executable)
    assert "Spark 3.5" in run(
        tmp_path, spark3_python, HERE / "exchange.py", "python3", "java4", python=spark3_python
    )
    exchange.check(spark, tmp_path / "java4")
    exchange.check(spark, tmp_path / "python3")


def test_the_command_line_runs_on_spark_3_and_opens_a_model_from_spark_4(spark3_python, tmp_path):
    fixture = CHECKOUT / "src/test/resources/formats/1"
    submit = ["spark-submit", prestoml.jar_path()]
    expected = list(csv.DictReader((fixture / "scored.csv").read_text().splitlines()))
    (tmp_path / "a.csv").write_text(
        "".join(
            ",".join(line.split(",")[:12]) + "\n"
            for line in (fixture / "scored.csv").read_text().splitlines()
        )
    )
    run(
        tmp_path,
        *submit,
        "predict",
        "a.csv",
        "--model",
        fixture / "model",
        "--output",
        "b.parquet",
        python=spark3_python,
    )
    assert list(pd.read_parquet(tmp_path / "b.parquet")["p_bought"]) == pytest.approx(
        [float(row["p_bought"]) for row in expected], abs=1e-12
    )

    (tmp_path / "c.csv").write_text(
        "site;seen;clicked;bought\nb\u00e9;1000;100;10\na;2000;600;40\n", encoding="cp1252"
    )
    run(
        tmp_path,
        *submit,
        "fit",
        "c.csv",
        "--counts",
        "seen,clicked,bought",
        "--reg-param",
        "0",
        "--model",
        "m",
        "--json",
        "m.json",
        "--report",
        "m.html",
        python=spark3_python,
    )
    model = json.loads((tmp_path / "m.json").read_text())
    assert model["features"] == ["site=b\u00e9"]
    assert model["coefficients"][0][0] == pytest.approx(-1.349927, abs=1e-3)  # log((1/9) / (3/7))
