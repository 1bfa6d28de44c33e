#!/usr/bin/python3
"""The peer of a default sweep: scikit-learn's HalvingGridSearchCV over extra trees and their window features.

    halving.py FLEET

It reads the fleet, searches on ten folds of whole assets with every core, fits the winner, and prints one line of JSON.
Its seconds end there, and leave out the scoring of the test assets. The assets are dealt into the folds in turn.
"""
import itertools
import json
import sys
import time
import warnings

import numpy as np
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.experimental import enable_halving_search_cv  # noqa: F401
from sklearn.model_selection import HalvingGridSearchCV, PredefinedSplit
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer

import fleets
from baseline.arrays import Array, Tables
from baseline.trees import training_cuts, window_features

TASKS = {"FD001": lambda: fleets.turbofan("FD001"), "FD002": lambda: fleets.turbofan("FD002"), "cells": fleets.cells}

FOLDS = 10

# As shares of the usual stream's length.
WINDOWS = [0.05, 0.1, 0.2]
GRID = {
    "window__kw_args": [{"window": window} for window in range(len(WINDOWS))],
    "trees__min_samples_leaf": [1, 3, 10],
    "trees__max_features": [0.1, 0.33, 1.0],
}


def columns_of(rows: Array, window: int) -> Array:
    return np.split(rows, len(WINDOWS), axis=1)[window]


class TunedTrees:
    """The features of all windows are computed once, and each candidate takes those of its own."""

    def __init__(self, streams: Tables, lives: Array) -> None:
        self.usual_length = np.median([len(stream) for stream in streams])
        cuts = [training_cuts(stream) for stream in streams]
        left = [life - len(cut) for own, life in zip(cuts, lives) for cut in own]
        assets = np.repeat(np.arange(len(streams)), [len(own) for own in cuts])
        steps = [("window", FunctionTransformer(columns_of)), ("trees", ExtraTreesRegressor(100, random_state=0))]
        self.search = HalvingGridSearchCV(
            Pipeline(steps), GRID, cv=PredefinedSplit(assets % FOLDS), scoring="neg_mean_absolute_error", n_jobs=-1,
            random_state=0, return_train_score=False)
        self.search.fit(self.features(list(itertools.chain(*cuts))), np.array(left))

    def features(self, streams: Tables) -> Array:
        return np.hstack([window_features(streams, max(2, int(share * self.usual_length))) for share in WINDOWS])

    def remaining(self, streams: Tables) -> Array:
        return self.search.predict(self.features(streams))

    def fails_within(self, streams: Tables, time: float) -> Array:
        return (self.remaining(streams) <= time).astype(float)


def main(fleet: str) -> None:
    # NumPy warns of each window in which a channel has no reading.
    warnings.simplefilter("ignore", RuntimeWarning)
    started = time.perf_counter()
    train, score = TASKS[fleet]()
    model = TunedTrees(train.streams, train.lives)
    seconds = time.perf_counter() - started
    print(json.dumps({"seconds": seconds, "error": score(model), "best": model.search.best_params_}))


if __name__ == "__main__":
    main(*sys.argv[1:])
