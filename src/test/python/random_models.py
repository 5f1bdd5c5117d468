"""Models of each kind of term with seeded coefficients, written by docs/reference/formats.md."""

import datetime as dt
import json

import numpy as np

STAGES = ["saw", 'it\'s "in" `the` --cart', "paid \\ /*", "\u8cb7\u3063\u305f"]
AWKWARD = [
    "O'Brien",
    'say "hi"',
    "back\\slash",
    "ends\\",
    "a -- b",
    "/* c */",
    "x'); DROP TABLE t; --",
    "${env:HOME}",
    "$1 %s ? :a {b}",
    "two\nlines",
    "\u6771\u4eac",
    "\u0645\u0631\u062d\u0628\u0627",
    "\U0001f600",
    "caf\u00e9",
    "a x b",
]
CITY = 'city\'s "name" \\ `--` /* \u540d'
ZONE = "America/New_York"
WORDS = (
    "red shoes size 42 caf\u00e9 niketm fine \u6771 \u4eac \u6771\u4eac \u4eac\u90fd \u3059\u3057"
)
TEXTS = [
    "Red shoes, size 42",
    "red RED r\u00e9d",
    "CAF\u00c9\u2026Nike\u2122 \ufb01ne",
    "\uff32\uff25\uff24\u3000shoes",
    "\u6771\u4eac\u90fd\u306e\u3059\u3057red\u6771",
    "\u039f\u0394\u039f\u03a3 \u0130stanbul",
    "a b c d e f g h i j k red",
    "?!",
    "n/a",
]


def amount(column, rng, knots=9, **more):
    x = (np.cumsum(0.4 + rng.random(knots)) - knots / 2).round(2)
    curve = {
        "knots": x.tolist(),
        "ranks": np.sort(rng.random(knots)).tolist(),
        "scores": np.sort(rng.normal(size=knots)).tolist(),
        "line": {"low": x[0] + 0.3 * (knots > 2), "high": x[-1], "atLow": -1, "atHigh": 1},
    }
    own = {"source": number(column), "fill": 0.25, "flagsMissing": True, "curve": curve, **more}
    shape = knots - 1 if knots < 3 else 34 if "sign" in own else 33
    if "between" in own:
        del own["source"]
    return "amounts", own, shape + 1 + len(own.get("ramps", []))


def number(column, **more):
    return {"name": column, "column": column, "decimalComma": False, **more}


def category(column, levels, pooled=False, **source):
    own = {"name": column, "levels": levels, "pooled": pooled}
    if source:
        own["source"] = {"column": column, **source}
    return "categories", own, len(levels) + pooled


def bag(column, unit, separator, tokens):
    own = {"column": column, "unit": unit, "separator": separator, "tokens": sorted(tokens)}
    return "bags", own, len(tokens)


def times(numbers="ANY", zone=ZONE):
    return {"order": "UNKNOWN", "numbers": numbers, "zone": zone}


def clock(column, **how):
    hours = [f"{hour:02}" for hour in range(23)]
    days = ["Monday", "Tuesday", "Friday", "Sunday", "(missing)"]
    return [
        category(column, days, part="WEEKDAY", times=times(**how)),
        category(column, hours, part="HOUR", times=times(**how)),
    ]


def between(rng, whole):
    ends = [{"column": own, "times": times(), "wholeDays": whole} for own in ("signup", "time")]
    return amount("", rng, between=dict(zip(["from", "to"], ends, strict=True)))


def terms_of(kind, rng):
    cities = category(CITY, [*AWKWARD, "(missing)", "Oslo", "Lima", "7", "1.5"], pooled=True)
    ads = category("ad", [str(i) for i in range(30)])
    ramp = {"low": 9, "high": 12, "atLow": 0, "atHigh": 1}
    days = [str(dt.date(2025, 3, 1) + dt.timedelta(i * i)) for i in range(40)]
    date = {"column": "time", "part": "DATE", "times": times()}
    factors = [[1, 2, 3, 4], [0.1, 0.2, 0.3, 0.4]], [[35, 36, 49], [0, 0.5, 0]]
    first, second = ({"features": own[0], "centres": own[1]} for own in factors)
    lefts = ["Oslo", "O'Brien", "back\\\\slash", "a \\x b", "new", "(missing)"]
    crossed = [f"{left} x {ad}" for left in lefts for ad in [*range(0, 30, 2), 31, "(missing)"]]
    tags = ["(missing)", "t1", "t2", "t3", "o'brien", "\u00e9t\u00e9", "7"]
    return {
        "curves": [
            amount("price", rng, ramps=[ramp]),
            amount("size", rng, sign=-1),
            amount("member", rng, knots=2),
            amount("share", rng, knots=1),
            amount("euros", rng, source=number("euros", decimalComma=True)),
        ],
        "categories": [
            cities,
            ads,
            category("zip", ["01850", "00501", "90210"]),
            category("member", ["True", "False"]),
            category("region", ["NA", "EU", "(missing)"], literal=True),
            category("share", ["0", "0.1", "2.5", "20000001"]),
        ],
        "any case": [category("street", ["strasse", "\u03bf\u03b4\u03bf\u03c2"], ignoreCase=True)],
        "times": [
            *clock("time"),
            *clock("stamp", zone="GMT+05:30"),
            *clock("epoch", numbers="EPOCH", zone="UTC"),
            *clock("digits", numbers="DIGITS"),
            ("time", {"source": date, "days": days, "observed": 39}, len(days) + 1),
        ],
        "days between": [between(rng, True), between(rng, False)],
        "pairs": [
            amount("price", rng),
            cities,
            ads,
            ("pairs", {"name": "both", "first": first, "second": second}, 12),
            ("crosses", {"first": 1, "second": 2, "levels": crossed}, len(crossed)),
        ],
        "tags": [
            bag("tags", "TAGS", "", tags),
            bag("labels", "TAGS", "|", tags),
            bag("mixed", "TAGS", "", tags),
        ],
        "words": [
            bag("query", "WORDS", "", ["(missing)", "\u03bf\u03b4\u03bf\u03c2", *WORDS.split()]),
            bag("query", "CELL", "", ["red shoes, size 42", "?!"]),
        ],
        "vectors": [
            amount("short", rng, source=number("short", vectorSize=2, entry=1)),
            ("vectors", {"name": "long", "size": 3}, 3),
        ],
    }[kind]


def spread(terms, rng):
    count = len(STAGES) - 1

    def part(place, size):
        own = {"size": size, "constants": rng.random(count) / 9}
        own["lines"] = rng.normal(0, 0.05, (count, size))
        if place in ("categories", "time", "crosses"):
            return {**own, "unseen": rng.random(count)}
        whole = place in ("amounts", "pairs") and size != 35
        return {**own, "squares": rng.random((count, size * (size + 1) // 2 if whole else size))}

    parts = [part(place, size) for place, _, size in terms]
    return {"base": rng.random(count) / 9, "unexplained": rng.random(count), "parts": parts}


def document(size, rng, **more):
    """Close intercepts make the boundaries cross in many rows."""
    count = len(STAGES) - 1
    return {
        "formatVersion": 5,
        "stages": STAGES,
        "features": [f"f{i}" for i in range(size)],
        "intercepts": -1 - np.arange(count) / 2,
        "coefficients": rng.normal(0, 0.4, (count, size)),
        **more,
    }


def funnel(terms, rng, averaged=True):
    layout = {"amounts": [], "categories": [], "vectors": [], "pairs": []}
    for place, own, _ in terms:
        layout[place] = own if place == "time" else [*layout.get(place, []), own]
    size = sum(size for _, _, size in terms)
    model = document(size, rng, layout=layout, spread=spread(terms, rng))
    if averaged:
        shape = model["coefficients"].shape
        model["variances"] = {"intercepts": [0, 0.5, 1], "coefficients": rng.normal(0, 0.3, shape)}
    return json.dumps(model, default=np.ndarray.tolist)


def linear(rng, buckets=0, **more):
    encoding = {
        "numbers": [
            {"column": "price", "decimalComma": False, "fill": 1.5, "flagsMissing": True},
            {"column": "size", "decimalComma": False, "fill": -2, "flagsMissing": False},
        ],
        "categories": [{"column": "zip", "levels": ["90210"], "baseline": "01850"}],
        "hashed": [CITY, "ad"] if buckets else [],
        "buckets": buckets,
        "offset": number("bias"),
    }
    model = document(4 + buckets, rng, encoding=encoding, offset="bias", **more)
    return json.dumps(model, default=np.ndarray.tolist)


FUNNELS = ["curves", "categories", "any case", "times", "days between", "pairs", "tags", "words"]
KINDS = [*FUNNELS, "vectors", "cloglog", "probit", "hashed"]


def model(kind, rng):
    if kind in ("cloglog", "probit"):
        return linear(rng, link=kind)
    if kind == "hashed":
        return linear(rng, buckets=13)
    return funnel(terms_of(kind, rng), rng, averaged=kind != "vectors")


def table(rng, count):
    """Each column's type in Spark and its cells: with gaps, new levels and amounts out of range."""

    def some(cells):
        return [None if rng.random() < 0.1 else cell for cell in cells]

    def choose(*cells):
        return some(cells[i] for i in rng.integers(len(cells), size=count))

    def near_the_changes_of_clocks():
        changes = [dt.datetime(2025, 3, 9, 2), dt.datetime(2025, 11, 2, 1)]
        start = changes[rng.integers(2)] if rng.random() < 0.3 else dt.datetime(2025, 3, 5)
        seconds = rng.normal() * rng.choice([3e3, 3e5, 3e7] if start not in changes else [3e3])
        return start + dt.timedelta(seconds=round(seconds * 2) / 2)

    def written(time):
        day, clock = str(time.date()), time.time().isoformat()
        endings = [
            "",
            f" {clock}",
            f"T{clock}Z",
            f"T{clock}-03:30",
            f" {clock[:5]}",
            f" {clock}+09",
        ]
        return day + endings[rng.integers(len(endings))]

    visits = [near_the_changes_of_clocks() for _ in range(count)]
    signups = [time - dt.timedelta(seconds=round(rng.normal(0, 3e5), 1)) for time in visits]
    never = ["9999-12-31 00:00:00", "1970-01-01", "1900-01-01", "NaT"]
    instants = [time.replace(tzinfo=dt.timezone.utc) for time in visits]
    lists = [[f"T{i}" for i in rng.integers(14, size=size)] for size in rng.integers(20, size=9)]
    lists += [[], ["O'Brien", " \u00c9t\u00e9 ", "7.0", "null", None]]
    return {
        "id": ("bigint", list(range(count))),
        "price": ("double", some((rng.normal(0, 4, count) ** 3 / 9).tolist())),
        "size": ("bigint", some(rng.integers(-9, 9, count).tolist())),
        "member": ("boolean", choose(True, False)),
        "share": ("double", choose(0.0, -0.0, 0.1, 2.5, 20000001.0, 3.0, float("nan"))),
        "euros": ("string", choose("1,5", " -2,25 ", "3", "", "-", "None", "yes")),
        "bias": ("double", rng.normal(0, 3, count).tolist()),
        CITY: ("string", choose(*AWKWARD, "Oslo", "oslo", "new", "", "N/A", "7.0", "1.5", "1.50")),
        "ad": ("bigint", some(rng.integers(34, size=count).tolist())),
        "zip": ("string", choose("01850", "1850", "501.0", "0501", "90210", "5", "001850")),
        "region": ("string", choose("NA", "EU", "", "null")),
        "street": ("string", choose("Stra\u00dfe", " STRASSE\u00a0", "\u039f\u0394\u039f\u03a3")),
        "time": ("string", some(map(written, visits))),
        "signup": ("string", some([*map(written, signups[len(never) :]), *never])),
        "stamp": (
            "timestamp",
            some([*instants[1:], dt.datetime(1900, 1, 1, tzinfo=dt.timezone.utc)]),
        ),
        "epoch": ("bigint", some(int(time.timestamp() * 1000) for time in instants)),
        "digits": ("bigint", some(int(f"{time:%Y%m%d%H}") for time in visits)),
        "tags": ("array<string>", choose(*lists)),
        "labels": ("string", choose(*("|".join(filter(None, own)) for own in lists))),
        "mixed": ("string", choose(*map(json.dumps, lists), "t1", "t1,t2", "t1,t2; t3", "[7]")),
        "query": ("string", choose(*TEXTS)),
        "short": ("array<double>", some(rng.normal(0, 3, (count, 2)).tolist())),
        "long": ("array<double>", rng.normal(size=(count, 3)).tolist()),
    }
