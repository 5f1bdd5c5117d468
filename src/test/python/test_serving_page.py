"""The examples of docs/how-to/serving.md, from top to bottom."""

import re

import mlflow
import pytest
from processes import CHECKOUT, run

import prestoml

NUMBER = r"0\.\d+"


def test_each_example_prints_what_the_page_shows(spark, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    mlflow.set_tracking_uri(f"sqlite:///{tmp_path}/store.db")
    # The page's first command, in this session.
    log = prestoml.simulation.click_log(spark, 100_000)
    log.toPandas().to_csv("log.csv", index=False)
    model = prestoml.FunnelClassifier(
        stageCol="stage", stageOrder=["saw", "clicked", "carted", "bought"], groupCol="user_id"
    ).fit(spark.read.csv(str(tmp_path / "log.csv"), header=True))
    model.save(str(tmp_path / "m"))
    (tmp_path / "model.json").write_text(model.toJson())

    page = (CHECKOUT / "docs/how-to/serving.md").read_text().partition("## Java")[0]
    names = {}
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page, re.S)[1:]:
        if language == "sh":
            run(tmp_path, "spark-submit", prestoml.jar_path(), *block.split()[1:])
        elif language == "python":
            # This session's JVM has another working folder.
            exec(block.replace('load("m")', f'load("{tmp_path}/m")'), names)
        else:
            printed, shown = (re.findall(NUMBER, own) for own in (capsys.readouterr().out, block))
            assert list(map(float, printed)) == pytest.approx(list(map(float, shown)), abs=2e-6)
