"""Prints the gain of a tuned LightGBM cascade on one table, for bin/funnels: FILE [QUANTILE]

With a quantile it trains on the rows up to that time, and also prints predicted over observed.
"""

import sys

import lightgbm
import numpy as np
import pandas as pd

FOLDS = 5
# With about 100 events, LightGBM does better regularised than at its defaults.
SETTINGS = {
    "objective": "binary",
    "learning_rate": 0.06,
    "lambda_l2": 10,
    "feature_fraction": 0.7,
    "bagging_fraction": 0.8,
    "bagging_freq": 1,
    "verbose": -1,
}


def folds(passed, groups):
    """Whole groups if there are any; otherwise each class goes round the folds in turn."""
    rng = np.random.default_rng(1)
    if groups is None:
        fold = np.lexsort((rng.random(len(passed)), passed)).argsort() % FOLDS
    else:
        codes, names = pd.factorize(groups)
        fold = rng.permutation(len(names))[codes] % FOLDS
    return [(np.flatnonzero(fold != f), np.flatnonzero(fold == f)) for f in range(FOLDS)]


def fit_step(features, passed, groups):
    """Cross-validates the leaves and the number of trees."""
    tried = []
    for leaves in (3, 10):
        params = {**SETTINGS, "num_leaves": leaves}
        curve = lightgbm.cv(
            params,
            lightgbm.Dataset(features, passed),
            1000,
            folds=folds(passed, groups),
            callbacks=[lightgbm.early_stopping(50, verbose=False)],
        )["valid binary_logloss-mean"]
        tried.append((curve[-1], len(curve), params))
    _, trees, params = min(tried, key=lambda trial: trial[0])
    return lightgbm.train(params, lightgbm.Dataset(features, passed), trees)


def fit_step_forward(features, passed, _groups):
    """Chooses the leaves, the trees and whether to see the time, on the latest fifth."""
    early = (features.time <= features.time.quantile(0.8)).to_numpy()
    tried = []
    for columns in (features.drop(columns="time"), features):
        for leaves in (3, 10, 40):
            params = {**SETTINGS, "num_leaves": leaves}
            model = lightgbm.train(
                params,
                lightgbm.Dataset(columns[early], passed[early]),
                1000,
                valid_sets=[lightgbm.Dataset(columns[~early], passed[~early])],
                callbacks=[lightgbm.early_stopping(50, verbose=False)],
            )
            loss = model.best_score["valid_0"]["binary_logloss"]
            tried.append((loss, model.best_iteration, params, columns))
    _, trees, params, columns = min(tried, key=lambda trial: trial[0])
    return lightgbm.train(params, lightgbm.Dataset(columns, passed), trees)


def score(table, training, fit):
    """The gain on the other rows, and their predicted over observed events."""
    features = table.drop(columns=["stage", "group", "part"], errors="ignore")
    text = features.select_dtypes(exclude="number").columns
    features = features.astype(dict.fromkeys(text, "category"))
    stages = sorted(table.stage.unique())
    chance = np.ones((~training).sum())
    for stage in stages[:-1]:
        rows = training & (table.stage >= stage)
        groups = table.group[rows] if "group" in table else None
        step = fit(features[rows], (table.stage[rows] > stage).to_numpy(), groups)
        seen = features if "time" in step.feature_name() else features.filter(regex="^(?!time$)")
        chance *= step.predict(seen[~training])
    last = table.stage == stages[-1]

    def loss(predicted):
        return -np.log(np.where(last[~training], predicted, 1 - predicted)).sum()

    gain = 100 * (1 - loss(chance) / loss(last[training].mean()))
    return gain, chance.mean() / last[~training].mean()


def score_later(table, quantile):
    time = pd.to_datetime(table.time)
    seconds = (time - time.min()).dt.total_seconds()
    table = table.assign(time=seconds, weekday=time.dt.weekday, hour=time.dt.hour)
    return score(table, seconds <= seconds.quantile(quantile), fit_step_forward)


if __name__ == "__main__":
    whole = pd.read_csv(sys.argv[1])
    if len(sys.argv) > 2:
        print(*score_later(whole, float(sys.argv[2])))
    else:
        print(np.mean([score(whole, whole.part == part, fit_step)[0] for part in (1, 2, 3)]))
