"""prestoml.Scorer, on the files of every release and on bad input."""

import datetime as dt
import json
import pickle
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import random_models
from engines import run_onnx, typed
from numpy.testing import assert_allclose
from processes import CHECKOUT, run

import prestoml
from prestoml._scoring import properties
from prestoml._scoring.amounts import Days
from prestoml._scoring.frames import Frame
from prestoml._scoring.levels import Bucket
from prestoml._scoring.moments import session_zone
from prestoml._scoring.rows import Record
from prestoml._scoring.sources import LevelSource, NumberSource, TimeSource, TokenSource

FORMATS = CHECKOUT / "src/test/resources/formats"
SAVED = sorted(path.relative_to(FORMATS) for path in FORMATS.glob("*/*.json"))
RECORD = {"time": "2025-01-21", "price": 94.2, "city": "city 8", "promo": 1}


@pytest.fixture(scope="module")
def scorer():
    return prestoml.Scorer.load(FORMATS / "5/funnel.json")


def with_vectors(rows):
    """As the model of version 2 was trained on."""
    buckets = Bucket(LevelSource("city"), "city=", 128).of(Frame(rows, []))
    ages = [[float(age)] for age in rows.age]
    return rows.assign(x=ages, buckets=list(np.eye(128)[buckets]))


@pytest.mark.filterwarnings("ignore:The model is old")
@pytest.mark.parametrize("name", SAVED, ids=str)
def test_each_format_scores_as_it_did_when_it_was_saved(name):
    scores = (FORMATS / name).with_suffix(".csv")
    rows = pd.read_csv(
        scores if scores.exists() else scores.with_name("scored.csv"),
        keep_default_na=False,
    ).rename(columns={"funnel_buy": "reach_buy"})
    own = prestoml.Scorer.load(FORMATS / name)
    if name.parts[0] == "3" and "low_buy" in rows:
        own = own.with_interval_level(0.9)
    if name.parts[0] == "2":
        rows = with_vectors(rows)
    expected = rows.filter(own.output_columns)
    assert len(expected.columns) > 0
    assert_allclose(own.score(rows)[expected.columns], expected, rtol=1e-9)


def test_it_needs_neither_pyspark_nor_pandas(scorer, tmp_path):
    script = f"""
import sys
sys.modules.update(pyspark=None, pandas=None)
import prestoml
print(prestoml.Scorer.load({str(FORMATS / "5/funnel.json")!r}).score({RECORD})["reach_buy"])
try:
    prestoml.FunnelClassifier
except ImportError as error:
    print(error)
"""
    chance, error = run(tmp_path, sys.executable, "-c", script).splitlines()
    assert float(chance) == scorer.score(RECORD)["reach_buy"]
    assert "needs pyspark" in error


def test_a_frame_keeps_its_index_whatever_its_types(scorer):
    frame = pd.DataFrame([RECORD, {**RECORD, "city": None, "price": None}], index=["b", "a"])
    expected = pd.DataFrame(scorer.score([row for _, row in frame.iterrows()]), frame.index)
    for same in [
        frame,
        frame.astype(object),
        frame.convert_dtypes(),
        frame.convert_dtypes(dtype_backend="pyarrow"),
        frame.astype({"city": "category", "price": "float32", "promo": bool, "time": "M8[ns]"}),
        frame.astype({"price": "Float32"}).assign(time=dt.date(2025, 1, 21)),
    ]:
        pd.testing.assert_frame_equal(scorer.score(same), expected, rtol=1e-13)
    assert scorer.score(frame[:0]).shape == (0, 5)


def test_a_pickled_scorer_keeps_its_intervals(scorer):
    own = scorer.with_interval_level(0.5)
    assert pickle.loads(pickle.dumps(own)).score(RECORD) == own.score(RECORD)
    assert "low_buy" not in scorer.score(RECORD)


def test_rows_long_after_training_get_a_warning(scorer):
    with pytest.warns(UserWarning, match="The model is old.*'time'"):
        scorer.score({**RECORD, "time": "2026-01-01"})


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("price", "cheap"),
        ("price", float("inf")),
        ("price", dt.date(2025, 1, 1)),
        ("city", ["Oslo"]),
        ("city", b"Oslo"),
        ("city", dt.datetime(2025, 1, 31)),
        ("time", "01/02/2025"),
        ("time", True),
    ],
)
def test_a_bad_cell_or_a_missing_column_is_named(scorer, column, cell):
    lacking = {name: own for name, own in RECORD.items() if name != column}
    for record in (lacking, {**RECORD, column: cell}):
        for rows in (record, pd.DataFrame([record])):
            with pytest.raises(ValueError, match=f"[cC]olumn '{column}'"):
                scorer.score(rows)


def test_an_offset_cannot_be_missing():
    own = prestoml.Scorer.load(FORMATS / "4/funnel.json")
    with pytest.raises(ValueError, match="'bias' is the offset"):
        own.score({"price": 1, "city": "Oslo", "bias": None})


def test_the_checksum_finds_a_changed_value_but_allows_another_layout(spark, tmp_path):
    portable = spark._jvm.prestoml.format.PortableModel
    text = portable.fromJson((FORMATS / "5/columns.json").read_text()).toJson()
    text = portable.fromJson(text.replace('"checksum"', '"x"').replace("s8", "\U0001f600")).toJson()
    tree = json.loads(text)
    relaid = json.dumps(tree, indent=1, sort_keys=True)
    assert prestoml.Scorer(relaid).stages == list(portable.fromJson(relaid).stages())
    tree["coefficients"][1][5] += 1e-9
    for damaged, cause in [
        (json.dumps(tree), "checksum"),
        (text.replace('"s3"', '"s33"'), "checksum"),
        (text[:-100], "truncated"),
        ("", "truncated"),
        ("{}", "formatVersion"),
        ("a,b", "no JSON"),
        (json.dumps({**tree, "formatVersion": 6}), "version 6.*Upgrade"),
    ]:
        (tmp_path / "m.json").write_text(damaged)
        with pytest.raises(ValueError, match=rf"m\.json: .*{cause}"):
            prestoml.Scorer.load(tmp_path / "m.json")


def test_a_file_without_a_checksum_is_refused_if_it_lacks_a_part():
    tree = json.loads((FORMATS / "3/funnel.json").read_text())
    for damage in [
        lambda own: own["layout"]["categories"][0]["levels"].pop(),
        lambda own: own["layout"]["amounts"][0].pop("curve"),
        lambda own: own["coefficients"].pop(),
        lambda own: own["intercepts"].__setitem__(0, None),
        lambda own: own.pop("layout"),
    ]:
        copy = json.loads(json.dumps(tree))
        damage(copy)
        with pytest.raises(ValueError, match="Cannot load the JSON model: it is truncated"):
            prestoml.Scorer(json.dumps(copy))


def test_onnx_gives_nan_for_a_row_that_it_cannot_read(scorer):
    good = {"time": 1737417600, "price": 94.2, "city": "city 8", "promo": 1}
    bad = [("time", 1737417600e3), ("price", np.inf), ("city", "city 8 ")]
    rows = [good, *({**good, name: cell} for name, cell in bad)]
    reach = run_onnx(scorer.to_onnx(), lambda own: typed([row[own.name] for row in rows], own))
    assert reach[0, 1] == pytest.approx(scorer.score(RECORD)["reach_buy"])
    assert np.isnan(reach[1:]).all()


SPELLINGS = """
1,234.5~1.234,5~1,23~12,34,567~1 234~1'234.5~$12~-$ 12~12 \u20ac~(3)~3-~5%~1e-3~1e999~+.5~.
\u22127~="12"~'12~100\u5186~1_000~0x10~\u0661~Inf~WAHR~n~#DIV/0!~\u2014~None~<NA>~007~-0.0
1.50~ e\u0301 ~2025-01-31~2025-02-30~2025-01-31 24:00:00~2025-01-31T14:30:00.5+01:00
2025/01/31 14:30 UTC~20250131T143000Z~31 Jan, 2025~January 31st, 2025 2:30 PM~Jan 2025
Fri, 31 Jan 2025 12:30:00 a.m. EST~31/Jan/2025:14:30:00 +0100~31/01/2025~1/31/25~01/02/03
01.02.2025~1.2.25~2025-01~14:30~2025-11-02 01:30:00~2025-03-09 02:30 Europe/Oslo
2025-01-31 14:30 IST~2025-01-31 14:30:00 GMT+8 (China)~0001-01-01 00:00:00Z~20250131~0
202501~250131~202537~2025013114~25013114~20250131143059999~1738333800~1738333800123
2025-11-02T06:30:00Z~45688.6~45688~-5~a; b;;A~a|b,c~[a, b]~['a', "b's", 'c\\\\d']~{a,"b c"}
('a',)~[]~set()~[np.str_('a') np.int64(3)]~{a: b}~{"a": 1~[('a', 1), ('b', 'x')]
{"A": 1.50, "b": {"c": null, "d": [1, "x"]}, "e": true}~{'a': None, 'b': True, 'c': "{'d': 1}"}
[{"key": "a", "value": {"string_value": null, "int_value": 3}}, {"key": "b"}]
{"k": [{"x": 1.50, "y": [true, null, "a b"]}, [1e3]], "z": -0.0, "w": 1e999}"""
CELLS = [
    *random_models.TEXTS,
    *SPELLINGS.replace("\n", "~").split("~"),
    *[7, -0.0, 1e-7, 2e22, 20250131, 1738333800.25, Decimal("1.50"), True, None],
]


def outcome(read, cell):
    try:
        value = read(cell)
    except Exception as error:
        assert "Column" in str(error)
        return "refused"
    return sorted(value) if isinstance(value, list) else "missing" if value != value else value


def test_cells_are_read_as_java_reads_them(spark):
    java = spark._jvm.prestoml.parse
    pairs = [(lambda c: properties.values(c, "c"), lambda c: dict(java.Properties.values(c, "c")))]
    for flag in (False, True):
        level = java.LevelSource("c", flag, flag, None, None)
        pairs.append((LevelSource("c", flag, flag).read, level.value))
        pairs.append((NumberSource("c", flag).read, java.NumberSource.of("c", flag).value))
    for unit, separator in [("TAGS", ""), ("TAGS", ";"), ("WORDS", "")]:
        own = java.TokenSource("c", java.TokenSource.Unit.valueOf(unit), separator)
        pairs.append(
            (TokenSource("c", unit, separator).read, lambda c, own=own: list(own.value(c)))
        )
    for order, numbers, zone in [
        ("UNKNOWN", "ANY", "PST"),
        ("DAY_FIRST", "EPOCH", "GMT+05:30"),
        ("MONTH_FIRST", "DIGITS", "America/New_York"),
        ("YEAR_FIRST", "SERIAL", "UTC"),
    ]:
        kinds = java.TimeFormat.Order.valueOf(order), java.TimeFormat.Numbers.valueOf(numbers)
        days = Days(TimeSource("c", order, numbers, session_zone(zone), exact=True))
        theirs = java.TimeSource("c", java.TimeFormat(*kinds, zone), False)
        pairs.append((lambda c, days=days: days.of(Record({"c": c}, [])), theirs.value))
    found = [
        (i, cell, outcome(ours, cell), outcome(theirs, cell))
        for i, (ours, theirs) in enumerate(pairs)
        for cell in CELLS
    ]
    assert [case for case in found if case[2] != case[3]] == []
