"""Fits, saves and scores both models by Spark's jobs, where the answer is the observed rates."""

import numpy as np
from pyspark.ml.feature import VectorAssembler
from pyspark.sql import SparkSession

import prestoml

spark = (
    SparkSession.builder.config("spark.jars", prestoml.jar_path())
    .config("spark.prestoml.localLimit", "0")
    .getOrCreate()
)
log = spark.range(0, 4000, 1, 5).selectExpr(
    "id % 2 as x", "id div 2 % 20 < 4 + 4 * x as click", "id div 2 % 20 < 1 + x as buy"
)
labeler = prestoml.FunnelLabeler(flagCols=["click", "buy"], stageZeroFraction=0.5)
rows = VectorAssembler(inputCols=["x"], outputCol="features").transform(labeler.transform(log))
for estimator, data in [
    (prestoml.PrestoClassifier(weightCol="weight", numRegParams=4), rows),
    (prestoml.FunnelClassifier(flagCols=["click", "buy"]), log),
]:
    model = estimator.fit(data)
    model.write().overwrite().save("model")
    scored = type(model).load("model").transform(rows)
    assert np.allclose(scored.filter("x = 1").first().reachProbability, [0.4, 0.1], rtol=0.05)
refreshed = prestoml.FunnelClassifier(
    initialModel=model, allowRepeats=True, intervalLevel=0.9, explanationCol="why"
).fit(log)
row = refreshed.transform(log).filter("x = 1").first()
assert row.reachLow[0] < 0.4 < row.reachHigh[0]
assert [part.column for part in row.why[:2]] == ["(baseline)", "x"]
assert refreshed.effects().count() == 4
assert len(prestoml.FunnelEvaluator().calibration(scored).collect()) == 10
nested = log.selectExpr("array(concat('t', x)) as tags", "map('n', x) as props", "click", "buy")
for columns, limited in [(["tags"], []), (["props"], ["props.n"])]:
    classifier = prestoml.FunnelClassifier(
        flagCols=["click", "buy"], featureCols=columns, increasingCols=limited
    )
    model = classifier.fit(nested)
    reach = model.transform(nested).filter("props.n = 1").first().reachProbability
    assert np.allclose(reach, [0.4, 0.1], rtol=0.05)
    nested.selectExpr("tags", "props.n AS `props.n`").createOrReplaceTempView("flat")
    exported = spark.sql(model.toSql("spark", "flat")).filter("`props.n` = 1").first()
    assert np.isclose(exported.reach_buy, reach[1], rtol=1e-9)
events = prestoml.simulation.event_log(spark, 300)
assembler = prestoml.JourneyAssembler(
    eventCol="event", stageOrder=["saw", "clicked"], idCols=["impression_id"], timeCol="time"
)
assert assembler.transform(events).count() == 300
print("Spark", spark.version, "Java", spark._jvm.System.getProperty("java.version"))
