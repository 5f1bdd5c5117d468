"""Prints the gain of a tuned LightGBM cascade on one table, for bin/funnels: FILE"""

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


def gain(table, part):
    features = table.drop(columns=["stage", "group", "part"], errors="ignore")
    text = features.select_dtypes(exclude="number").columns
    features = features.astype(dict.fromkeys(text, "category"))
    training, stages = table.part == part, sorted(table.stage.unique())
    chance = np.ones((~training).sum())
    for stage in stages[:-1]:
        rows = training & (table.stage >= stage)
        groups = table.group[rows] if "group" in table else None
        step = fit_step(features[rows], (table.stage[rows] > stage).to_numpy(), groups)
        chance *= step.predict(features[~training])
    last = table.stage == stages[-1]

    def loss(predicted):
        return -np.log(np.where(last[~training], predicted, 1 - predicted)).sum()

    return 100 * (1 - loss(chance) / loss(last[training].mean()))


if __name__ == "__main__":
    whole = pd.read_csv(sys.argv[1])
    print(np.mean([gain(whole, part) for part in (1, 2, 3)]))
