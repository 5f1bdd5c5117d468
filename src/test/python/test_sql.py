"""What a query does beyond its terms: names, types, errors and size."""

import datetime as dt
import json

import numpy as np
import pytest
import random_models
from engines import in_arrow
from numpy.testing import assert_allclose
from pyspark.errors import IllegalArgumentException
from random_models import amount, category, clock, funnel

import prestoml

DIALECTS = ["duckdb", "postgres", "spark"]


def assert_as_numpy(engines, dialect, model, table):
    scored = engines.query(dialect, engines.to_sql(model, dialect), table)
    expected = prestoml.Scorer(model).score(in_arrow(table).to_pandas())
    assert_allclose(scored[expected.columns], expected, rtol=1e-9, atol=1e-13)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_100_000_levels_run(dialect, engines):
    levels = [f"user {i}" for i in range(100_000)] + random_models.AWKWARD + ["a|b;c", "nul\0l"]
    model = funnel([category("user", levels)], np.random.default_rng(1))
    cells = [*levels[-40:-1], *levels[::1000], "new", None]
    table = {"id": ("bigint", list(range(len(cells)))), "user": ("string", cells)}
    assert_as_numpy(engines, dialect, model, table)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dates_floats_and_timestamps_without_a_zone_are_read(dialect, engines):
    rng = np.random.default_rng(2)
    terms = [amount("x", rng), category("y", ["0.1"]), *clock("day"), *clock("wall")]
    table = {
        "id": ("bigint", [0, 1]),
        "x": ("float", [0.1, None]),
        "y": ("float", [0.1, 0.2]),
        "day": ("date", [dt.date(2025, 1, 31), None]),
        "wall": ("timestamp_ntz", [dt.datetime(2025, 3, 9, 2, 30), dt.datetime(2025, 1, 31)]),
    }
    assert_as_numpy(engines, dialect, funnel(terms, rng), table)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(("x", "day", "named"), [("Infinity", None, "x"), ("1", "01/02/25", "day")])
def test_a_cell_that_cannot_be_read_ends_the_query(dialect, x, day, named, engines):
    rng = np.random.default_rng(3)
    sql = engines.to_sql(funnel([amount("x", rng), *clock("day", zone="UTC")], rng), dialect)
    table = {"id": ("bigint", [0]), "x": ("string", [x]), "day": ("string", [day])}
    with pytest.raises(Exception, match=f"Column '{named}' holds '{day or x}', which is not"):
        engines.query(dialect, sql, table)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_timestamp_does_not_pass_for_a_category(dialect, engines):
    model = funnel([category("at", ["2025-01-31 00:00:00.0"])], np.random.default_rng(5))
    table = {"id": ("bigint", [0]), "at": ("timestamp_ntz", [dt.datetime(2025, 1, 31)])}
    with pytest.raises(Exception, match=r"Column 'at' holds .* which is not text"):
        engines.query(dialect, engines.to_sql(model, dialect), table)


def test_what_an_engine_cannot_hold_is_refused(engines):
    rng = np.random.default_rng(4)
    plain = funnel([category("a", ["b"])], rng)
    long_stage = json.dumps({**json.loads(plain), "stages": ["a", "b", "c", "d" * 58]})
    wide = funnel([category(f"c{i}", ["b"]) for i in range(1700)], rng)
    for model, dialect, table, cause in [
        (long_stage, "postgres", "t", "63 bytes"),
        (wide, "postgres", "t", "1,664 columns"),
        (funnel([category("${a}", ["b"])], rng), "spark", "t", "cannot hold the name"),
        (plain, "duckdb", "shop.", "not a table's name"),
        (plain, "mysql", "t", "duckdb, postgres or spark"),
    ]:
        with pytest.raises(IllegalArgumentException, match=cause):
            engines.to_sql(model, dialect, table)
    assert 'FROM "shop"."a.b""c" AS' in engines.to_sql(plain, "duckdb", 'shop.`a.b"c`')
