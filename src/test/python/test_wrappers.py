import json

import matplotlib
import numpy as np
import pytest
from processes import CHECKOUT
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Vectors
from pyspark.ml.tuning import CrossValidator

import prestoml
from prestoml import FunnelEvaluator, FunnelLabeler, PrestoClassifier, plots, simulation

matplotlib.use("Agg")
ODD_NAME = "_<b>$\\bad{$"


@pytest.fixture(scope="module")
def data(spark):
    log = simulation.click_log(spark, 5000).withColumnRenamed("relevance", ODD_NAME)
    labelled = FunnelLabeler(
        stageCol="stage", stageOrder=["saw", "clicked", "carted", "bought"]
    ).transform(log)
    return VectorAssembler(inputCols=["price", ODD_NAME], outputCol="features").transform(labelled)


@pytest.fixture(scope="module")
def model(data):
    return PrestoClassifier(penaltyFactors=[1, 0.5], proportionalFeatures=[1]).fit(data)


@pytest.mark.parametrize(
    "name",
    [
        "FunnelClassifier",
        "FunnelModel",
        "PrestoClassifier",
        "PrestoModel",
        "FunnelLabeler",
        "FunnelEvaluator",
        "ColumnParser",
        "JourneyAssembler",
    ],
)
def test_params_and_defaults_equal_javas(spark, name):
    python, java = getattr(prestoml, name)(), getattr(spark._jvm.prestoml, name)()
    assert {p.name: p.doc for p in python.params} == {p.name(): p.doc() for p in java.params()}
    defaults = {p.name(): java.getOrDefault(p) for p in java.params() if java.hasDefault(p)}
    assert {p.name: value for p, value in python.extractParamMap().items()} == defaults


def test_the_model_and_its_summary_equal_javas(model):
    def plain(value):
        return value.toArray().tolist() if hasattr(value, "toArray") else value

    for name in [
        "coefficientMatrix",
        "differenceMatrix",
        "interceptVector",
        "numClasses",
        "numFeatures",
    ]:
        assert plain(getattr(model, name)) == plain(model._call_java(name))
    java = model._java_obj.summary()
    for name in [
        "objective",
        "totalIterations",
        "passes",
        "converged",
        "optimalityResidual",
        "crossingShare",
        "regParam",
        "anchorBoundary",
        "tuningMetric",
        "loss",
    ]:
        assert getattr(model.summary, name) == getattr(java, name)()
    for name in ["objectiveHistory", "stageWeights", "warnings", "regParams", "tuningScores"]:
        assert getattr(model.summary, name) == list(getattr(java, name)())
    assert model.summary.pathCoefficients(5).values.tolist() == list(
        java.pathCoefficients(5).toArray()
    )
    assert json.loads(model.toJson())["features"] == model.featureNames == ["price", ODD_NAME]


def test_probabilities_follow_the_coefficients(model):
    x = np.array([30, 0.5])
    reach = 1 / (
        1 + np.exp(-(model.interceptVector.toArray() + model.coefficientMatrix.toArray() @ x))
    )
    assert model.predictProbability(Vectors.dense(x)).toArray() == pytest.approx(
        -np.diff([1, *reach, 0])
    )


def test_tables_plots_and_display_keep_names_as_text(model, data):
    assert model.coefficientTable().loc["price", "bought"] == model.coefficientMatrix[2, 0]
    summary = model.summary
    assert summary.tuningTable().sort_values("logLoss").iloc[0]["regParam"] == summary.regParam
    assert (
        summary.pathTable().loc[(summary.regParams[-1], "price"), "carted"]
        == summary.pathCoefficients(-1)[1, 0]
    )
    assert "_&lt;b&gt;" in model._repr_html_()
    bins = FunnelEvaluator(stage=1).calibration(model.transform(data))
    for axes in [
        plots.effects(model),
        plots.path(model),
        plots.tuning_curve(model),
        plots.calibration(bins),
    ]:
        axes.figure.canvas.draw()
        assert len(axes.lines) >= 2
    assert len(plots.effects(model).get_legend().get_texts()) == 2


def test_param_maps_unsetting_and_standard_errors(spark):
    data = simulation.dense_differences(spark, intercepts=[0, 3])
    classifier = PrestoClassifier(regParam=1, tieFrom=None)
    free = classifier.fit(data, {classifier.regParam: 0, classifier.standardErrors: True})
    assert free.summary.coefficientStandardErrors.toArray().min() > 0
    assert not classifier.fit(data).coefficientMatrix.toArray().any()
    assert classifier.setParams(regParam=None).fit(data).summary.regParams
    with pytest.raises(Exception, match="'label' holds -1"):
        classifier.fit(data.withColumn("label", data.label - 1))


def test_a_refused_value_is_told_the_valid_ones(data):
    with pytest.raises(Exception, match=r"cauchit.*logit, probit or cloglog"):
        PrestoClassifier(link="cauchit").fit(data)


def test_the_labeller_counts_skipped_stages(spark):
    counts = spark.sql("select * from values (10, 1, 2), (10, 3, 1) as t(a, b, c)")
    assert FunnelLabeler(countCols=["a", "b", "c"]).countUnnestedRows(counts) == 1


def test_a_command_line_model_loads(spark):
    fixture = CHECKOUT / "src/test/resources/formats/1"
    scored = PipelineModel.load(str(fixture / "model")).transform(
        spark.read.csv(str(fixture / "scored.csv"), header=True)
    )
    row = scored.first()
    assert row.probability[3] == pytest.approx(float(row.p_bought), abs=1e-12)


def test_learned_scales_equal_javas(data, model):
    learned = PrestoClassifier(tuning="learned", featureGroups=[4, 7]).fit(data)
    assert (learned.summary.loss, learned.summary.groupNames) == ("reach", ["4", "7"])
    java = learned._java_obj.summary().learnedScales()
    assert learned.summary.learnedScales.values.tolist() == list(java.toArray())
    assert model.summary.learnedScales.toArray().shape == (3, 0)
    with pytest.raises(Exception, match="no use for regParam"):
        PrestoClassifier(tuning="learned", regParam=0.1).fit(data)


def test_a_funnel_model_equals_javas_and_keeps_names_as_text(spark, tmp_path):
    log = simulation.click_log(spark, 5000).withColumnRenamed("relevance", ODD_NAME)
    stages = ["saw", "clicked", "carted", "bought"]
    fitted = prestoml.FunnelClassifier(stageCol="stage", stageOrder=stages, groupCol="user_id").fit(
        log
    )
    fitted.save(str(tmp_path / "m"))
    model = prestoml.FunnelModel.load(str(tmp_path / "m"))
    java = fitted._java_obj
    assert (model.stageNames, model.numClasses, model.getGroupCol()) == (stages, 4, "user_id")
    assert model.inputColumns == list(java.inputColumns())
    assert (model.toJson(), model.toHtml("A")) == (java.toJson(), java.toHtml("A"))
    assert repr(model.summary) == java.summary().toString()
    assert model.summary.converged
    assert model.summary.columnUses["time"] == "weekday and hour of times; the rate moves with them"
    assert model.summary.learnedScales.numCols == len(model.summary.groupNames)
    assert "_&lt;b&gt;" in model._repr_html_()
    new = log.drop("stage")
    scored = model.setPredictionCol("").transform(new)
    assert scored.columns == [*new.columns, "rawPrediction", "probability", "reachProbability"]
    assert scored.count() == 5000


def test_a_funnel_model_is_refreshed_and_explained(spark, tmp_path):
    def day(seed):
        log = prestoml.simulation.click_log(spark, 4000, seed=seed)
        return log.select("stage", "price", log.device.alias("_$<b>$"))

    first = prestoml.FunnelClassifier(
        stageCol="stage", stageOrder=["saw", "clicked", "carted", "bought"]
    ).fit(day(1))
    classifier = prestoml.FunnelClassifier(explanationCol="why").setInitialModel(first)
    assert len(classifier.explainParams()) < 10_000
    classifier.save(str(tmp_path / "c"))
    model = prestoml.FunnelClassifier.load(str(tmp_path / "c")).fit(day(2))
    assert sum(model.summary.stageWeights) == 8000
    assert model.getStageCol() == "stage"
    assert model.effects().collect() == [
        tuple(row) for row in type(day(1))(model._java_obj.effects(), spark).collect()
    ]
    row = model.transform(day(3)).first()
    drawn = [
        prestoml.plots.importance(model),
        prestoml.plots.effect(model, "_$<b>$"),
        prestoml.plots.changes(model),
        prestoml.plots.explanation(row.why),
    ]
    for axes in drawn:
        axes.figure.canvas.draw()
    assert r" _\$<b>\$" in [label.get_text() for label in drawn[0].get_yticklabels()]
    assert drawn[1].get_yticklabels()[0].get_text() == "mobile"
    assert drawn[3].get_title() == f"bought: {100 * row.reachProbability[2]:.3g}%"
    assert len(prestoml.plots.effect(model, "price").lines) == 4
    assert "<b>" not in model.report("<b>")._repr_html_()


def test_a_link_an_offset_a_shape_and_signs_reach_the_jvm(spark, tmp_path):
    rows = spark.createDataFrame(
        [
            (Vectors.dense(x), label, count, 2.0)
            for x, label, count in [(0, 0, 90), (0, 1, 10), (1, 0, 80), (1, 1, 20)]
        ],
        ["features", "label", "count", "bias"],
    )
    plain = {"weightCol": "count", "offsetCol": "bias", "regParam": 0.0, "tol": 1e-9}
    PrestoClassifier(link="cloglog", penaltyShape="group", **plain).fit(rows).save(
        str(tmp_path / "m")
    )
    model = prestoml.PrestoModel.load(str(tmp_path / "m"))
    assert model.interceptVector[0] == pytest.approx(np.log(-np.log(0.9)) - 2)
    assert model.predictProbability(Vectors.dense(1), 2)[1] == pytest.approx(0.2)
    assert "log hazard" in plots.effects(model).get_ylabel()
    with pytest.raises(ValueError, match="has an offset"):
        model.predictProbability(Vectors.dense(1))
    held = PrestoClassifier(featureSigns=[-1], **plain).fit(rows)
    assert held.predictProbability(Vectors.dense(1), 2)[1] == pytest.approx(0.15)

    funnel = prestoml.FunnelClassifier(stageCol="label", weightCol="count", offsetCol="bias").fit(
        rows
    )
    assert funnel.inputColumns == ["features", "bias"]
    assert funnel.setOffsetCol("").inputColumns == ["features"]


def test_overlapping_logs_count_each_row_once(spark):
    def days(first, last):
        return spark.range(100 * first, 100 * last).selectExpr(
            "id % 3 as x", "timestamp_seconds(1736121600 + id * 864) as t", "int(id % 7 < 2) as y"
        )

    model = prestoml.FunnelClassifier(stageCol="y", timeCol="t").fit(days(0, 7))
    with pytest.raises(Exception, match="already learned"):
        prestoml.FunnelClassifier(initialModel=model).fit(days(0, 7))
    model = prestoml.FunnelClassifier(initialModel=model, newlyClosed=True).fit(days(3, 14))
    assert model.summary.stageWeights == [1000, 400]


def test_a_cross_validators_own_column_is_no_feature(spark):
    rows = spark.range(600).selectExpr("id % 5 as x", "int(id % 7 < 2) as y")
    stages = [prestoml.FunnelClassifier(flagCols=["y"]), FunnelLabeler(flagCols=["y"])]
    validated = CrossValidator(
        estimator=Pipeline(stages=stages),
        estimatorParamMaps=[{}],
        evaluator=FunnelEvaluator(),
        numFolds=2,
        collectSubModels=True,
    ).fit(rows)
    for (model,) in validated.subModels:
        assert set(model.stages[0].summary.columnUses) == {"x", "y"}
