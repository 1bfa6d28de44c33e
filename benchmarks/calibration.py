#!/usr/bin/python3
"""Measures whether GridCV's 90% intervals hold when the data is poor, and whether it claims skill where there is none.

All parts are variations of the turbofans FD001. Each draw has its own random choices, and its own seed for the sweep.
"""
import functools
from pathlib import Path

import numpy as np

from baseline.arrays import Array
from fleets import engine_tables
from harness import Bench, Json, Sweep, main, public_data, spread

SENSORS = range(5, 26)


def write(bench: Bench, name: str, tables: list[Array], lives: Array, failed: Array | None = None) -> list[object]:
    """Writes a fleet, and returns the arguments that read it."""
    data = bench.folder / f"{name}.csv"
    header = ",".join(["engine", "cycle", *(f"c{column}" for column in range(3, tables[0].shape[1] + 1))])
    np.savetxt(data, np.vstack(tables), fmt="%.10g", delimiter=",", header=header, comments="")
    ends = np.c_[[table[0, 0] for table in tables], lives, np.ones(len(tables)) if failed is None else failed]
    lives_file = Path(f"{data}.lives.csv")
    np.savetxt(lives_file, ends, fmt="%d", delimiter=",", header="asset,life,failed", comments="")
    return [data, "--lives", lives_file]


def lengths(tables: list[Array]) -> Array:
    return np.array([len(table) for table in tables])


def training() -> list[Array]:
    return engine_tables("train_FD001")


def testing() -> list[Array]:
    return engine_tables("test_FD001")


def score(bench: Bench, sweep: Sweep, tables: list[Array]) -> Json:
    """Evaluates on the 100 test engines, whose readings may have been changed."""
    lives = lengths(testing()) + np.loadtxt(public_data("turbofan/RUL_FD001.txt"))
    return bench.evaluate(sweep, *write(bench, "test", tables, lives), "--cap", 125)


def show(label: str, scores: list[Json]) -> None:
    coverage = spread([one["coverage"] for one in scores], 2)
    rmse = spread([one["rmse"] for one in scores], 1)
    flagged = spread([one["flagged"] for one in scores], 0)
    print(f"  {label}, {len(scores)} runs: coverage {coverage}, capped RMSE {rmse}, flagged {flagged}")


@functools.cache
def whole_fleet(bench: Bench, seed: int) -> Sweep:
    return bench.sweep(*write(bench, "train", training(), lengths(training())), "--seed", seed)


def small(bench: Bench) -> None:
    """few training engines, in draws that share none"""
    order = np.random.default_rng(0).permutation(100)
    for size, draws in [(10, min(10, 2 * len(bench.seeds))), (25, 4)]:
        scores = []
        for draw in range(draws):
            tables = [training()[index] for index in order[draw * size:(draw + 1) * size]]
            sweep = bench.sweep(*write(bench, "train", tables, lengths(tables)), "--seed", draw)
            scores.append(score(bench, sweep, testing()))
        show(f"{size} engines", scores)
    show("100 engines", [score(bench, whole_fleet(bench, seed), testing()) for seed in bench.seeds])


def censored(bench: Bench) -> None:
    """three quarters of the training engines are still running"""
    scores = []
    for seed in bench.seeds:
        # An engine's time in service does not depend on its life. The times are stretched until 25 engines have failed.
        lives = lengths(training())
        shares = np.random.default_rng(seed).uniform(0.1, 1, 100)
        ages = np.ceil(shares * np.sort(lives / shares)[24] - 1e-9).astype(int)
        tables = [table[:age] for table, age in zip(training(), ages)]
        sweep = bench.sweep(*write(bench, "train", tables, lengths(tables), lives <= ages), "--seed", seed)
        scores.append(score(bench, sweep, testing()))
    show("75 of 100 censored", scores)


def gaps(bench: Bench) -> None:
    """test engines with a dead sensor, or with every fifth row only"""
    def without(column: int) -> list[Array]:
        return [np.where(np.arange(table.shape[1]) == column, np.nan, table) for table in testing()]

    # Sensors that never vary are not used, so their loss would flatter the result.
    used = [column for column in SENSORS if len(np.unique(np.vstack(training())[:, column])) > 2]
    sweeps = [whole_fleet(bench, seed) for seed in bench.seeds]
    show("each sensor dead in turn", [score(bench, sweeps[column % len(sweeps)], without(column)) for column in used])
    show("every fifth row", [score(bench, sweep, [table[4::5] for table in testing()]) for sweep in sweeps])


def young(bench: Bench) -> None:
    """training engines watched from cycle 61, and test engines at cycle 30"""
    train = write(bench, "train", [table[60:] for table in training()], lengths(training()))
    test = [table[:30] for table in testing()]
    show("an age never watched", [score(bench, bench.sweep(*train, "--seed", seed), test) for seed in bench.seeds])


def useless(bench: Bench) -> None:
    """sensors that say nothing: the mean error over that of the age alone, which should be close to 1"""
    def noise(tables: list[Array], tags: int, random: np.random.Generator) -> list[Array]:
        return [np.c_[table[:, :2], random.normal(size=(len(table), tags)).round(3)] for table in tables]

    def against_age(figures: Json) -> float:
        return figures["meanError"] / figures["ageOnly"]["meanError"]

    for tags in (14, 1000):
        held_out = []
        tested = []
        for seed in bench.seeds:
            random = np.random.default_rng(seed)
            train = write(bench, "train", noise(training(), tags, random), lengths(training()))
            sweep = bench.sweep(*train, "--seed", seed)
            held_out.append(against_age(sweep.result["outOfFold"]))
            tested.append(against_age(score(bench, sweep, noise(testing(), tags, random))))
        print(f"  {tags} tags of noise: out of fold {spread(held_out, 3)}, on the test engines {spread(tested, 3)}")

    shuffled = []
    for seed in bench.seeds:
        # Every engine outlives 120 cycles, so streams of that length fit any of the lives.
        lives = np.random.default_rng(seed).permutation(lengths(training()))
        train = write(bench, "train", [table[:120] for table in training()], lives)
        shuffled.append(against_age(bench.sweep(*train, "--seed", seed).result["outOfFold"]))
    print(f"  shuffled lives, out of fold: {spread(shuffled, 3)}")


if __name__ == "__main__":
    main(__doc__, [small, censored, gaps, young, useless])
