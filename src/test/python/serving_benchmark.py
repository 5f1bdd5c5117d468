"""Times prestoml.Scorer beside a LightGBM cascade, for bin/benchmark: AD_LOG.csv MODEL.json

Both start from the same raw cells. LightGBM has its defaults, and the fastest way in that we know:
codes from a dict or an index, in a NumPy array.
"""

import sys
import time

import lightgbm
import numpy as np
import pandas as pd

import prestoml

STAGES = ["click", "cart", "buy"]
RECORDS = 2000


class Cascade:
    def __init__(self, log):
        self.columns = [name for name in log if name not in STAGES]
        text = log[self.columns].select_dtypes(exclude="number")
        self.indices = {name: pd.Index(log[name].dropna().unique()) for name in text}
        self.codes = {
            name: {level: code for code, level in enumerate(index)}
            for name, index in self.indices.items()
        }
        features, reached = self.encode(log), np.ones(len(log), bool)
        categories = [self.columns.index(name) for name in text]
        self.steps = []
        for stage in STAGES:
            rows = lightgbm.Dataset(
                features[reached], log[stage][reached], categorical_feature=categories
            )
            self.steps.append(lightgbm.train({"objective": "binary", "verbose": -1}, rows))
            reached = log[stage].to_numpy() > 0

    def encode(self, frame):
        return np.column_stack(
            [
                self.indices[name].get_indexer(frame[name]) if name in self.indices else frame[name]
                for name in self.columns
            ]
        ).astype(np.float32)

    def score_frame(self, frame):
        features = self.encode(frame)
        return np.cumprod([step.predict(features) for step in self.steps], axis=0)

    def score_record(self, record):
        cells = [
            self.codes[name].get(record[name], -1) if name in self.codes else record[name]
            for name in self.columns
        ]
        row = np.array([cells], float)
        return np.cumprod([step.predict(row, num_threads=1)[0] for step in self.steps])


def compare(what, unit, scale, ours, theirs):
    """The medians of five runs each, in turn."""
    seconds = np.empty((5, 2))
    for run, side in np.ndindex(seconds.shape):
        start = time.perf_counter()
        (ours, theirs)[side]()
        seconds[run, side] = time.perf_counter() - start
    own, peer = scale * np.median(seconds, axis=0)
    print(f"{what}: Scorer {own:.3g} {unit}, LightGBM {peer:.3g} {unit}, ratio {own / peer:.2f}")


if __name__ == "__main__":
    log = pd.read_csv(sys.argv[1])
    scorer, cascade = prestoml.Scorer.load(sys.argv[2]), Cascade(log)
    compare(
        f"{len(log):,} rows", "s", 1, lambda: scorer.score(log), lambda: cascade.score_frame(log)
    )
    records = log.tail(RECORDS).to_dict("records")
    compare(
        "one record",
        "microseconds",
        1e6 / RECORDS,
        lambda: [scorer.score(record) for record in records],
        lambda: [cascade.score_record(record) for record in records],
    )
