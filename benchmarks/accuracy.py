#!/usr/bin/python3
"""Measures GridCV's errors on test assets, beside those of scikit-learn's extra trees.

Every model is chosen by a sweep on the training assets alone. A figure is the mean over the seeds, with the lowest and
the highest in brackets.
"""
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import fleets
import hidden_wear
from baseline.trees import Trees
from harness import Bench, Json, Sweep, authors_heat, battery, main, public_data, simulated, spread, turbofan

PAPER = ["--protocol", "paper"]

FIRST_SETTINGS = [
    "network.signals=2", "network.steps=1600", "network.noise=0.1", "network.recent=0", "network.uneven=0",
    "forest.leafRows=2", "forest.recent=0", "forest.uneven=1",
]
SEARCHES: dict[str, list[object]] = {
    "default": [],
    "alpha 1": ["--alphas", 1],
    "one candidate": [
        "--alphas", 1, "--p1", 2, "--p2", 1, "--p3", 2, "--views", "plain",
        *(part for setting in FIRST_SETTINGS for part in ("--tune", setting)),
    ],
}


def searches(bench: Bench, *arguments: object) -> Iterator[tuple[str, list[Sweep]]]:
    """The default search and two narrower ones, each with its name and a sweep for every seed."""
    for name, options in SEARCHES.items():
        yield name, sweeps(bench, *arguments, *options)


def sweeps(bench: Bench, *arguments: object) -> list[Sweep]:
    return [bench.sweep(*arguments, "--seed", seed) for seed in bench.seeds]


def compare(bench: Bench, fleet: str, train: list[object], test: list[object]) -> None:
    """Prints each search's error on the test assets, and what won the grid."""
    measure, decimals = ("rmse", 2) if "--cap" in test else ("medianError", 4)
    for name, trained in searches(bench, *train):
        errors(f"{fleet}, {name}", [bench.evaluate(sweep, *test) for sweep in trained], measure, decimals)
        winners = [sweep.result["best"] for sweep in trained]
        print("    won by", ", ".join(f"alpha {one['alpha']:g} {one.get('view', 'plain')}" for one in winners))


def errors(label: str, scores: list[Json], measure: str = "medianError", decimals: int = 4) -> None:
    print(f"  {label}: {measure} {spread([one[measure] for one in scores], decimals)}, "
          f"age alone {scores[0]['ageOnly'][measure]:.{decimals}f}, "
          f"coverage {spread([one['coverage'] for one in scores], 2)}, "
          f"flagged {spread([one['flagged'] for one in scores], 0)}")


def risks(label: str, scores: list[Json]) -> None:
    auc, expected, observed = ([one["risk"][0][field] for one in scores] for field in ("auc", "expected", "observed"))
    print(f"  {label}: AUC {spread(auc, 3)}, share expected to fail {spread(expected, 4)}, observed {observed[0]:.4f}")


def engines(bench: Bench) -> None:
    """turbofans with one operating point (FD001) and six (FD002); the RMSE is of remaining cycles, capped at 125"""
    for name in ("FD001", "FD002"):
        test = [public_data(f"turbofan/test_{name}.txt"), "--lives", public_data(f"turbofan/RUL_{name}.txt")]
        compare(bench, name, turbofan(name), [*test, "--remaining", "--cap", 125])


def cells(bench: Bench) -> None:
    """lithium-ion cells of three chemistries, cut at 30%, 60% and 90% of their lives"""
    test = [public_data("cells/test"), "--lives", "last-frame", "--score-at", "0.3,0.6,0.9"]
    compare(bench, "cells", [public_data("cells/train"), "--lives", "last-frame"], test)


def drives(bench: Bench) -> None:
    """hard drives: failing within 30 days of their tenth"""
    logs = public_data("drives/test.csv")
    test = [logs, "--lives", public_data("drives/test-lives.csv"), "--within", 30]
    names, fleet = fleets.drive_fleet("test")

    def auc(sweep: Sweep) -> float:
        risk = {row["asset"]: float(row["fail_within_30"]) for row in bench.predict(sweep, logs, "--within", 30)}
        return fleets.drive_auc(fleet, np.array([risk[name] for name in names]))

    for search, trained in searches(bench, public_data("drives/train.csv"), "--fail-when", "failure=1"):
        risks(f"{search}, by evaluate", [bench.evaluate(sweep, *test) for sweep in trained])
        print(f"    scored as the trees are: AUC {spread([auc(sweep) for sweep in trained], 3)}")


def plant(bench: Bench) -> None:
    """a plant's exports: failing within 24 hours, forecast every 6 hours; odd machines train and even ones test"""
    def machines(parity: int) -> list[object]:
        files = []
        for name in ("telemetry", "failures"):
            header, *rows = public_data(f"plant/PdM_{name}.csv").read_text().splitlines(keepends=True)
            files.append(bench.folder / f"{name}-{parity}.csv")
            files[-1].write_text(header + "".join(row for row in rows if int(row.split(",")[1]) % 2 == parity))
        return [files[0], "--failures", files[1]]

    test = [*machines(0), "--every", 6, "--within", 24]
    for search, trained in searches(bench, *machines(1)):
        risks(search, [bench.evaluate(sweep, *test) for sweep in trained])


def batteries(bench: Bench) -> None:
    """lithium-ion cells, from their first 99 cycles"""
    compare(bench, "batteries", battery(), battery("test"))


def hidden(bench: Bench) -> None:
    """wear that is not what varies most: beside unrelated tags, under changing loads, and in a hand-held camera"""
    compare(bench, "40 unrelated tags", *hidden_wear.unrelated_tags(bench.folder, 40))
    compare(bench, "faint wear", *hidden_wear.faint_wear(bench.folder))
    compare(bench, "hand-held camera", *hidden_wear.hand_held(bench.folder))


def wide(bench: Bench) -> None:
    """FD001 beside 1,000 unrelated tags, by the default search"""
    train, test = hidden_wear.unrelated_tags(bench.folder, 1000)
    errors("1,000 unrelated tags", [bench.evaluate(sweep, *test) for sweep in sweeps(bench, *train)], "rmse", 2)


def heat(bench: Bench, missing: float) -> tuple[Path, Path]:
    """A simulation to train on, and a larger one to test on."""
    return bench.simulate("--missing", missing), bench.simulate("--missing", missing, "--assets", 5000, "--seed", 1)


def live(bench: Bench) -> None:
    """1,000 new heat streams, cut short"""
    for missing in (0, 0.5):
        train, test = heat(bench, missing)
        for search, trained in searches(bench, *simulated(train)):
            for cut in (0.3, 0.6):
                scores = [bench.evaluate(sweep, *simulated(test, "test"), "--score-at", cut) for sweep in trained]
                errors(f"{missing:.0%} of frames missing, cut at {cut:.0%}, {search}", scores)


def whole(bench: Bench) -> None:
    """heat data under the paper's protocol, with one seed"""
    sweep = bench.sweep(*authors_heat(), *PAPER)
    errors("authors' file", [bench.evaluate(sweep, *authors_heat("401-500"))])
    for missing in (0, 0.1, 0.5, 0.9):
        folder = bench.simulate("--missing", missing)
        sweep = bench.sweep(*simulated(folder), *PAPER)
        errors(f"{missing:.0%} of frames missing", [bench.evaluate(sweep, *simulated(folder, "test"))])


def incomplete(bench: Bench) -> None:
    """heat data with missing pixels or censored assets, with one seed; live streams are cut at 30%, 60% and 90%"""
    holes = bench.simulate("--missing-pixels", 0.3)
    censored = bench.simulate("--censored", 0.4)
    as_failed = censored / "as-failed.csv"
    lines = (censored / "train-lives.csv").read_text().split()
    as_failed.write_text("".join(",".join(line.split(",")[:2]) + "\n" for line in lines))
    mistaken = [censored / "train.npy", "--lives", as_failed, "--frame-interval", 10]
    for protocol, cuts in [("paper", "1"), ("live", "0.3,0.6,0.9")]:
        for label, folder, train in [
            ("30% of pixels missing", holes, simulated(holes)),
            ("40% censored", censored, simulated(censored)),
            ("the same, taken for failures", censored, mistaken),
        ]:
            sweep = bench.sweep(*train, "--protocol", protocol)
            errors(f"{protocol}, {label}", [bench.evaluate(sweep, *simulated(folder, "test"), "--score-at", cuts)])


def trees(bench: Bench) -> None:
    """the baseline, on the same test assets and by the same measures"""
    tasks = {
        "FD001": fleets.turbofan("FD001"),
        "FD002": fleets.turbofan("FD002"),
        "cells": fleets.cells(),
        "drives": fleets.drives(),
        "plant": fleets.plant(),
        "batteries": fleets.battery(),
        **{f"heat, cut at {cut:.0%}": fleets.heat(*heat(bench, 0), cut) for cut in (0.3, 0.6)},
    }
    with warnings.catch_warnings():
        # NumPy warns of each window in which a channel has no reading.
        warnings.simplefilter("ignore", RuntimeWarning)
        for name, task in tasks.items():
            print(f"  {name}: {spread([task.score(Trees(*task.train, seed=seed)) for seed in bench.seeds], 4)}")


if __name__ == "__main__":
    main(__doc__, [engines, cells, drives, plant, batteries, hidden, wide, live, whole, incomplete, trees])
