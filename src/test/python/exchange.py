"""Saves and checks the same things as the Java class Exchange: SAVE_TO CHECK..."""

import json
import sys
from pathlib import Path

import numpy as np
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder
from pyspark.sql import SparkSession

import prestoml


def rows(spark):
    return spark.range(0, 600, 1, 2).selectExpr(
        "id % 7 as x",
        "id % 3 as z",
        "id * 37 % 11 < 3 + id % 7 as click",
        "id * 37 % 11 < id % 3 as buy",
    )


def scores(model, spark):
    return [row[0][2] for row in model.transform(rows(spark)).select("probability").take(21)]


def funnel():
    return prestoml.FunnelClassifier(flagCols=["click", "buy"], categoricalCols=["z"])


def save(spark, folder):
    classifier = prestoml.PrestoClassifier(
        elasticNetParam=0.5, penaltyFactors=[1, 2], proportionalFeatures=[0], seed=2**40
    )
    pipeline = Pipeline(
        stages=[
            prestoml.FunnelLabeler(flagCols=["click", "buy"]),
            VectorAssembler(inputCols=["x", "z"], outputCol="features"),
            classifier,
        ]
    )
    grid = ParamGridBuilder().addGrid(classifier.regParam, [1.0, 0.01]).build()
    evaluator = prestoml.FunnelEvaluator(metricName="brier")
    validated = CrossValidator(
        estimator=pipeline, estimatorParamMaps=grid, evaluator=evaluator, numFolds=2
    ).fit(rows(spark))
    pipeline.save(f"{folder}/pipeline")
    validated.bestModel.save(f"{folder}/model")
    validated.save(f"{folder}/validated")
    Path(folder, "scores.json").write_text(json.dumps(scores(validated, spark)))
    funnel().fit(rows(spark)).save(f"{folder}/funnel")


def check(spark, folder):
    expected = json.loads(Path(folder, "scores.json").read_text())
    pipeline = Pipeline.load(f"{folder}/pipeline")
    labeler, _, classifier = pipeline.getStages()
    assert labeler.getFlagCols() == ["click", "buy"]
    assert (
        classifier.getPenaltyFactors(),
        classifier.getProportionalFeatures(),
        classifier.getSeed(),
    ) == ([1, 2], [0], 2**40)
    assert not classifier.isSet("regParam")
    validated = CrossValidatorModel.load(f"{folder}/validated")
    assert validated.getEvaluator().getMetricName() == "brier"
    assert validated.bestModel.stages[2].summary.regParam == 0.01
    for model in [validated, PipelineModel.load(f"{folder}/model")]:
        assert scores(model, spark) == expected
    assert np.allclose(
        scores(prestoml.FunnelModel.load(f"{folder}/funnel"), spark),
        scores(funnel().fit(rows(spark)), spark),
        rtol=1e-6,
    )
    assert np.allclose(
        scores(pipeline.fit(rows(spark), {classifier.regParam: 0.01}), spark), expected, rtol=1e-6
    )


if __name__ == "__main__":
    session = SparkSession.builder.config("spark.jars", prestoml.jar_path()).getOrCreate()
    save(session, sys.argv[1])
    for other in sys.argv[2:]:
        check(session, other)
    print("Spark", session.version)
