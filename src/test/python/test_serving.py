"""Every scorer equals transform, for every kind of term."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import random_models
from engines import in_arrow, rows_of, run_onnx, typed
from numpy.testing import assert_allclose
from pyspark.errors import IllegalArgumentException

import prestoml

ROWS = 400
# What each refusal must name.
BEYOND_SQL = {"probit": "probit", "hashed": "column 'city"}
BEYOND_ONNX = {
    "probit": "probit",
    "hashed": "column .city",
    "any case": "'street'",
    "tags": "'tags'",
    "words": "'query'",
}


class Case:
    def __init__(self, kind, engines):
        rng = np.random.default_rng([23, *kind.encode()])
        self.kind = kind
        self.json = random_models.model(kind, rng)
        self.scorer = prestoml.Scorer(self.json)
        whole = random_models.table(rng, ROWS)
        self.table = {name: whole[name] for name in ["id", *self.scorer.input_columns]}
        self.level = 0.8 if "spread" in self.json else None
        self.expected = engines.transform(self.json, self.table, self.level)


@pytest.fixture(scope="module", params=random_models.KINDS)
def case(request, engines):
    return Case(request.param, engines)


def assert_equal(scores, expected):
    assert list(scores.columns) == list(expected.columns)
    assert_allclose(scores, expected, rtol=1e-9, atol=1e-13)


def test_numpy_scores_a_frame_and_each_record(case):
    scorer = case.scorer.with_interval_level(case.level) if case.level else case.scorer
    assert case.expected.iloc[:, -1].nunique() > 2
    assert_equal(scorer.score(in_arrow(case.table).to_pandas()), case.expected)
    records = [scorer.score(dict(zip(case.table, row, strict=True))) for row in rows_of(case.table)]
    assert_equal(type(case.expected)(records), case.expected)


@pytest.mark.parametrize("dialect", ["duckdb", "postgres", "spark"])
def test_sql(case, dialect, engines):
    if case.kind in BEYOND_SQL:
        with pytest.raises(IllegalArgumentException, match=BEYOND_SQL[case.kind]):
            engines.to_sql(case.json, dialect)
        return
    scored = engines.query(dialect, engines.to_sql(case.json, dialect), case.table)
    assert list(scored.columns[: len(case.table)]) == list(case.table)
    assert_equal(scored.iloc[:, len(case.table) :], case.expected[case.scorer.output_columns])


def as_instant(cell):
    """A time that names no zone is in the model's."""
    if cell is None or cell == "NaT":
        return None
    text = f"{cell}" if isinstance(cell, str) else f"{dt.datetime.strptime(str(cell), '%Y%m%d%H')}"
    time = dt.datetime.fromisoformat(text)
    local = time if time.tzinfo else time.replace(tzinfo=ZoneInfo(random_models.ZONE))
    return dt.datetime.fromtimestamp(min(local.timestamp(), 2.5e11), dt.timezone.utc)


def test_onnx(case, engines):
    if case.kind in BEYOND_ONNX:
        with pytest.raises(ValueError, match=BEYOND_ONNX[case.kind]):
            case.scorer.to_onnx()
        return
    table = dict(case.table)
    for name, kind, convert in [
        ("time", "timestamp", as_instant),
        ("signup", "timestamp", as_instant),
        ("digits", "timestamp", as_instant),
        ("epoch", "double", lambda cell: cell and cell / 1000),
        ("share", "double", lambda cell: abs(cell) if cell == 0 else cell),
        ("euros", "double", {"1,5": 1.5, "3": 3.0}.get),
    ]:
        if name in table:
            table[name] = kind, [convert(cell) for cell in table[name][1]]
    expected = case.expected if table == case.table else engines.transform(case.json, table)
    reach = run_onnx(case.scorer.to_onnx(), lambda wanted: typed(table[wanted.name][1], wanted))
    assert_allclose(reach, expected.filter(regex="^reach_"), rtol=1e-8, atol=1e-13)
