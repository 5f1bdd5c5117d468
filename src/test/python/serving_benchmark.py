"""Times prestoml.Scorer beside a LightGBM cascade, for bin/benchmark: AD_LOG.csv MODEL.json

Both start from the same raw cells.
"""

import sys
import time

import numpy as np
import pandas as pd
from lightgbm_defaults import Cascade

import prestoml

RECORDS = 2000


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
