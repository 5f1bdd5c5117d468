"""evaluate, drift and the report of new rows, against scikit-learn and SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest
from sklearn import metrics

import prestoml


def visits(seed, rows):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "user": random.integers(0, 300, rows),
            "price": random.lognormal(3, 0.5, rows).round(),
            "city": random.choice(["Oslo", "Lima", "Pune"], rows),
        }
    )
    chance = 2 / frame.price * (1 + (frame.city == "Oslo"))
    draw = random.random(rows)
    return frame.assign(stage=(draw < 2 * chance).astype(int) + (draw < chance))


@pytest.fixture(scope="module")
def model(spark):
    return prestoml.FunnelClassifier(stageCol="stage", dropCols=["user"]).fit(visits(1, 2000))


def test_each_segments_figures_are_scikit_learns(model):
    rows = model.transform(visits(2, 3000))
    rows["old"] = (2.5 / rows.price).round(2).clip(0.01, 0.99)
    table = model.evaluate(rows, by="city", against="old")
    assert len(table) == 3 * 3
    for line in table.itertuples():
        own = rows[rows.city == line.segment]
        reached = own.stage >= int(line.stage)
        chance = own[f"reach_{line.stage}" if line.scores == "model" else line.scores]
        loss = metrics.log_loss(reached, chance)
        rate = binomtest(reached.sum(), len(own)).proportion_ci()
        found, fallout = metrics.roc_curve(reached, chance, drop_intermediate=False)[1::-1]
        taken = reached.mean() * found + (1 - reached.mean()) * fallout
        expected = {
            "rows": len(own),
            "events": reached.sum(),
            "stageLogLoss": loss,
            "relativeLogLoss": loss / metrics.log_loss(reached, np.full(len(own), reached.mean())),
            "predictedOverObserved": chance.sum() / reached.sum(),
            "predictedOverObservedLow": chance.mean() / rate.high,
            "predictedOverObservedHigh": chance.mean() / rate.low,
            "areaUnderROC": metrics.roc_auc_score(reached, chance),
            "areaUnderPR": metrics.average_precision_score(reached, chance),
            **{f"eventsInTop{top}": np.interp(top / 100, taken, found) for top in (1, 5, 10, 50)},
        }
        assert {name: getattr(line, name) for name in expected} == pytest.approx(expected)


def test_the_paired_difference_is_clustered_by_the_group(model):
    rows = model.transform(visits(3, 3000)).assign(old=0.1)
    ours, theirs = (
        -np.log(np.where(rows.stage == 2, rows[p], 1 - rows[p])) for p in ["reach_2", "old"]
    )
    gap = pd.Series(ours - theirs)
    alone = model.evaluate(rows, against=["old"]).iloc[-1]
    assert [alone.logLossDifference, alone.standardError] == pytest.approx([gap.mean(), gap.sem()])
    assert alone.verdict.startswith("The model predicts '2' better than 'old'")

    by_user = (gap - gap.mean()).groupby(rows.user).sum()
    grouped = model.copy().setGroupCol("user").evaluate(rows, against="old").iloc[-1]
    assert grouped.standardError == pytest.approx(by_user.std() * len(by_user) ** 0.5 / len(rows))


def test_drift_and_the_report_take_either_kind_of_frame(spark, model):
    rows = visits(4, 1000).assign(price=lambda own: 100 * own.price)
    assert list(model.drift(rows.drop(columns="stage")).query("drifted").column) == ["price"]
    frame = spark.createDataFrame(rows)
    assert model.drift(frame).first().column == "price"
    assert "has drifted: 'price'" in model.toHtml("Today", frame, by="city")
    with pytest.raises(TypeError, match="one column's name"):
        model.evaluate(rows, by=["city", "user"])
