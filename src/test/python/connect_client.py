"""Run by test_connect.py, since a process cannot hold both kinds of session: URL FOLDER"""

import json
import math
import sys

import pytest
from processes import CHECKOUT
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession

import prestoml

url, folder = sys.argv[1:]
spark = SparkSession.builder.remote(url).getOrCreate()
counts = spark.sql(
    "select * from values (0, 1000, 100, 10), (1, 1000, 300, 20) as t(x, seen, clicked, bought)"
)
classifier = prestoml.PrestoClassifier(weightCol="weight", penaltyFactors=[0], tol=1e-9, seed=3)
labeler = prestoml.FunnelLabeler(countCols=["seen", "clicked", "bought"])
fitted = Pipeline(
    stages=[labeler, VectorAssembler(inputCols=["x"], outputCol="features"), classifier]
).fit(counts)
fitted.save(f"{folder}/pipeline")
fitted.stages[2].save(f"{folder}/model")
classifier.save(f"{folder}/classifier")

assert prestoml.PrestoClassifier.load(f"{folder}/classifier").getPenaltyFactors() == [0]
scored = PipelineModel.load(f"{folder}/pipeline").transform(counts)
assert scored.filter("x = 1").first().reachProbability.toArray() == pytest.approx([0.3, 0.02])
evaluator = prestoml.FunnelEvaluator(metricName="predictedOverObserved", weightCol="weight")
assert evaluator.evaluate(scored) == pytest.approx(1)

model = prestoml.PrestoModel.load(f"{folder}/model")
assert model.coefficientTable().loc["x", "clicked"] == pytest.approx(1.349927)  # log((3/7) / (1/9))
assert model.summary.converged
assert model.predictProbability(Vectors.dense(0)).toArray() == pytest.approx([0.9, 0.09, 0.01])
assert model.predictProbability(Vectors.dense(0), math.log(9))[0] == pytest.approx(0.5)
assert "PrestoModel" in repr(model)
assert json.loads(model.toJson())["coefficients"][0] == pytest.approx([1.349927])
bins = evaluator.setStage(1).calibration(scored).collect()
assert [row.predicted for row in bins] == pytest.approx([0.1] * 5 + [0.3] * 5)
assert labeler.countUnnestedRows(counts.selectExpr("seen", "clicked", "200 as bought")) == 1
with pytest.raises(NotImplementedError, match="Spark Connect"):
    prestoml.simulation.click_log(spark, 1)

funnel = prestoml.FunnelClassifier(countCols=["seen", "clicked", "bought"], categoricalCols=["x"])
Pipeline(stages=[funnel]).fit(counts).save(f"{folder}/funnel")
trained = PipelineModel.load(f"{folder}/funnel").stages[0]
reach = trained.transform(counts.select("x")).filter("x = 1").first().reachProbability
assert reach.toArray() == pytest.approx([0.3, 0.02], rel=0.2)
assert trained.summary.converged
assert json.loads(trained.toJson())["features"] == ["x=0", "x=1"]
assert "Our funnel" in trained.toHtml("Our funnel")
assert "reach_clicked" in trained.toSql("duckdb", "visits")
assert trained.transform(counts.toPandas()).reach_clicked.between(0, 1).all()
lines = trained.evaluate(counts.selectExpr("*", "0.5 as old"), by="x", against="old").collect()
assert [line.events for line in lines] == [100, 10, 10, 300, 20, 20]
assert not trained.drift(counts).first().drifted
assert "has drifted" in trained.toHtml("Today", counts)
again = prestoml.FunnelClassifier(initialModel=trained, forgettingFactor=0.5, allowRepeats=True)
refreshed = again.fit(counts)
assert sum(refreshed.summary.stageWeights) == 1.5 * sum(trained.summary.stageWeights)
row = refreshed.setIntervalLevel(0.9).setExplanationCol("why").transform(counts).first()
assert row.reachLow[1] < row.reachProbability[1] < row.reachHigh[1]
assert [part.column for part in row.why[:2]] == ["(baseline)", "x"]
assert [row.share for row in refreshed.importance().collect()] == [1, 1]
assert refreshed.effects().filter("stage = 'clicked' and low > 0").first().level == "1"
assert refreshed.changes().first().previousStage == "clicked"

rich = spark.sql(
    "select array(concat('t', id % 5)) as tags, map('seats', id % 9) as props,"
    " concat('buy w', id % 7) as query,"
    " int(id % 5 < 2) + int(id % 15 = 0) as stage, 1 as now from range(300)"
)
limited = prestoml.FunnelClassifier(
    stageCol="stage", textCols=["query"], decreasingCols=["props.seats"], currentStageCol="now"
).fit(rich)
assert limited.summary.columnUses["tags"] == "list with 5 tags"
assert limited.summary.columnUses["query"].startswith("text with 8 words")
assert limited.summary.columnUses["props.seats"].endswith("never rises")
assert limited.inputColumns[-1] == "now"
assert limited.transform(rich).first().reachProbability[0] == 1

events = spark.sql(
    "select * from values (1, 'view', 0), (1, 'buy', 50), (2, 'view', 10), (3, 'view', 90)"
    " as t(visit, event, second)"
)
prestoml.JourneyAssembler(
    eventCol="event", stageOrder=["view", "buy"], idCols=["visit"], timeCol="second", windows=["1m"]
).save(f"{folder}/journeys")
assembler = prestoml.JourneyAssembler.load(f"{folder}/journeys")
stages = [row.stage for row in assembler.transform(events).sort("visit").collect()]
assert stages == ["buy", "view", "view (open from buy)"]
assert "4 events of 3 journeys" in assembler.describe(events)

released = CHECKOUT / "src/test/resources/formats/2"
rows = spark.read.csv(str(released / "scored.csv"), header=True)
row = PipelineModel.load(str(released / "linear")).transform(rows).first()
assert row.reachProbability[-1] == pytest.approx(float(row.linear_buy))

# A class that the server lacks stands in for a server without the jar.
classifier._java_obj = "prestoml.Absent"
with pytest.raises(RuntimeError, match="jar_path"):
    classifier.fit(counts)
print("connect passed")
