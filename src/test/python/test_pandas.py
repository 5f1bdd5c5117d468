"""pandas in, plain columns out; and a model of that frame through MLflow."""

import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from processes import run
from pyspark.ml import Pipeline
from pyspark.ml.feature import SQLTransformer
from pyspark.ml.linalg import Vectors

import prestoml

OUTPUTS = ["p_none", "p_click", "p_buy", "reach_click", "reach_buy"]


@pytest.fixture(scope="module")
def frame():
    rng = np.random.default_rng(1)
    size = 1500
    price, chance = rng.normal(size=size), rng.random(size)
    return pd.DataFrame(
        {
            "price": pd.array(np.where(rng.random(size) < 0.1, np.nan, price), "Float32"),
            "city": pd.Categorical(rng.choice(["Oslo", "Lima", None], size)),
            "ad_id": pd.array(rng.choice([1, 2, 3, None], size), "Int64"),
            "member": rng.choice([True, False, None], size),
            "time": pd.Timestamp("2025-03-01") + pd.to_timedelta(rng.random(size) * 20, "D"),
            "tags": [
                [f"t{i}" for i in rng.integers(5, size=n)] for n in rng.integers(3, size=size)
            ],
            "props": [{"plan": f"p{n}"} if n else {} for n in rng.integers(3, size=size)],
            "click": chance < 1 / (1 + np.exp(price)),
            "buy": chance < 1 / (1 + np.exp(price + 2)),
        },
    ).set_axis(rng.integers(100, size=size))


@pytest.fixture(scope="module")
def model(spark, frame):
    return prestoml.FunnelClassifier(flagCols=["click", "buy"]).fit(frame)


def test_a_frame_is_fitted_and_comes_back_with_plain_columns(model, frame):
    assert set(model.inputColumns) == {*frame.columns[:6], "props.plan"}
    scored = model.transform(frame)
    assert list(scored.columns) == [*frame.columns, "prediction", *OUTPUTS]
    pd.testing.assert_frame_equal(scored[frame.columns], frame)
    assert_allclose(scored[OUTPUTS], prestoml.Scorer(model.toJson()).score(frame), rtol=1e-9)
    assert scored.reach_buy.mean() == pytest.approx(frame.buy.mean(), rel=0.2)
    assert not model.getFlatOutput()


def test_a_bad_cell_is_named_in_one_line(model, frame):
    with pytest.raises(ValueError, match=r"^Column 'price' holds 'many', which is not a number\.$"):
        model.transform(frame[:2].assign(price="many"))


def test_a_duration_is_left_out_and_a_bin_is_a_category(spark, frame):
    bins = pd.cut(frame.price.astype(float), [-9, 0, 9])
    rows = frame[["buy"]].assign(bin=bins.array, wait=(frame.time - frame.time.min()).array)
    own = prestoml.FunnelClassifier(flagCols=["buy"]).fit(rows)
    assert own.inputColumns == ["bin"]
    scores = prestoml.Scorer(own.toJson()).score(rows)
    assert_allclose(scores.reach_buy, own.transform(rows).reach_buy, rtol=1e-9)


def test_a_frame_is_labelled_and_evaluated(model, frame):
    scored = model.transform(frame, {model.probabilityCol: "probability"})
    labelled = prestoml.FunnelLabeler(flagCols=["click", "buy"]).transform(scored)
    pd.testing.assert_frame_equal(labelled[frame.columns], frame)
    ratio = prestoml.FunnelEvaluator(metricName="predictedOverObserved").evaluate(labelled)
    assert ratio == pytest.approx(scored.reach_buy.sum() / frame.buy.sum())


def test_the_papers_model_takes_a_frame_too(spark):
    rows = pd.DataFrame({"features": [Vectors.dense(i % 2) for i in range(40)]})
    rows["label"] = [i % 4 == 0 or i % 10 == 1 for i in range(40)]
    rows = rows.astype({"label": int})
    scored = prestoml.PrestoClassifier(regParam=0).fit(rows).transform(rows)
    assert_allclose(np.stack(scored.probability)[:2, 1], [0.5, 0.2], rtol=1e-4)


def test_a_later_stage_of_a_pipeline_reads_the_flat_columns(spark):
    rows = spark.range(400).selectExpr("id % 2 as x", "id % 8 < 2 + x as buy")
    classifier = prestoml.FunnelClassifier(flagCols=["buy"], flatOutput=True, intervalLevel=0.9)
    bid = SQLTransformer(statement="SELECT *, 2 * reach_buy AS bid FROM __THIS__")
    pipeline = Pipeline(stages=[classifier, bid]).fit(rows)
    row = pipeline.transform(rows).first()
    assert row.bid == 2 * row.reachProbability[0]
    assert (row.p_none, row.low_buy) == (row.probability[0], row.reachLow[0])
    rows.createOrReplaceTempView("visits")
    exported = spark.sql(pipeline.stages[0].toSql("spark", "visits")).filter("x = 0").first()
    assert exported.reach_buy == pytest.approx(row.reach_buy, rel=1e-9)


def test_mlflow_serves_it_without_spark_and_keeps_it_for_a_refresh(model, frame, tmp_path):
    import mlflow

    store = f"sqlite:///{tmp_path}/store.db"
    mlflow.set_tracking_uri(store)
    experiment = mlflow.create_experiment("funnels", (tmp_path / "artifacts").as_uri())
    with mlflow.start_run(experiment_id=experiment):
        info = prestoml.mlflow.log_model(
            model,
            name="funnel",
            input_example=frame[["price", "city", "ad_id", "member", "time", "tags", "props"]][:2],
        )
    assert info.signature.outputs.input_names() == OUTPUTS

    fresh = tmp_path / "fresh"
    run(tmp_path, sys.executable, "-m", "venv", "--without-pip", fresh)
    packages = [f"mlflow-skinny=={mlflow.__version__}", f"pandas=={pd.__version__}", "pyarrow"]
    pip = [sys.executable, "-m", "pip", "--python", fresh / "bin/python", "install", "-q"]
    run(tmp_path, *pip, "--no-compile", *packages, "sqlalchemy", "alembic")
    frame = frame.astype({"price": float})
    frame.to_pickle(tmp_path / "rows.pickle")
    script = f"""
import importlib.util, mlflow, pandas
assert not importlib.util.find_spec("pyspark") and not importlib.util.find_spec("prestoml")
served = mlflow.pyfunc.load_model({info.model_uri!r})
served.predict(pandas.read_pickle("rows.pickle")).to_pickle("scores.pickle")
"""
    bare = {"PATH": "", "PYTHONPATH": "", "MLFLOW_TRACKING_URI": store}
    run(tmp_path, fresh / "bin/python", "-c", script, **bare)
    expected = model.transform(frame)[OUTPUTS]
    pd.testing.assert_frame_equal(pd.read_pickle(tmp_path / "scores.pickle"), expected, rtol=1e-9)

    kept = prestoml.mlflow.load_model(info.model_uri)
    refreshed = prestoml.FunnelClassifier(initialModel=kept, allowRepeats=True).fit(frame)
    assert sum(refreshed.summary.stageWeights) == 2 * len(frame)


def test_a_failed_save_leaves_nothing_and_replaces_nothing(model, frame, tmp_path):
    with pytest.raises(ValueError, match="'price'"):
        prestoml.mlflow.save_model(model, tmp_path / "m", input_example=frame.drop(columns="price"))
    assert list(tmp_path.iterdir()) == []
    prestoml.mlflow.save_model(model, tmp_path / "m")
    with pytest.raises(FileExistsError):
        prestoml.mlflow.save_model(model, tmp_path / "m")
