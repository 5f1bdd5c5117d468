"""A LightGBM cascade at its defaults on the ad log, for bin/benchmark.

train LOG.csv MODEL, or predict LOG.csv MODEL SCORED.parquet

It has the fastest way in that we know: Arrow's reader, then codes from a dict or an index, in a
NumPy array.
"""

import pickle
import sys
from pathlib import Path

import lightgbm
import numpy as np
import pandas as pd

STAGES = ["click", "cart", "buy"]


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


if __name__ == "__main__":
    table, model = pd.read_csv(sys.argv[2], engine="pyarrow"), Path(sys.argv[3])
    if sys.argv[1] == "train":
        model.write_bytes(pickle.dumps(Cascade(table)))
    else:
        chances = pickle.loads(model.read_bytes()).score_frame(table)
        table.assign(p_buy=chances[-1]).to_parquet(sys.argv[4])
