"""The fleets as arrays, and the measure by which a Python baseline is scored on each."""
import csv
import functools
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from sklearn.metrics import roc_auc_score

from baseline.arrays import Array, Tables
from harness import public_data

Row = dict[str, str]


class Model(Protocol):
    def remaining(self, streams: Tables) -> Array: ...

    def fails_within(self, streams: Tables, time: float) -> Array: ...


class Fleet(NamedTuple):
    streams: Tables
    lives: Array
    failed: Array

    @staticmethod
    def all_failed(streams: Tables, lives: Array | None = None) -> "Fleet":
        """Without lives, each asset fails at its last row."""
        lengths = np.array([len(stream) for stream in streams])
        return Fleet(streams, lengths if lives is None else lives, np.ones(len(streams), bool))


class Task(NamedTuple):
    train: Fleet
    score: Callable[[Model], float]


def rows_by(path: Path, key: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    with path.open() as file:
        for row in csv.DictReader(file):
            groups[row[key]].append(row)
    return groups


def numbers(rows: list[Row], columns: list[str]) -> Array:
    return np.array([[float(row[column] or "nan") for column in columns] for row in rows])


def median_error(test: Fleet, *cuts: float) -> Callable[[Model], float]:
    """The median relative error of the life, with the streams cut at these shares of their length."""
    streams = [stream[:max(1, round(cut * len(stream)))] for stream in test.streams for cut in cuts]
    ages = np.array([len(stream) for stream in streams])
    lives = np.repeat(test.lives, len(cuts))
    return lambda model: float(np.median(np.abs((ages + model.remaining(streams)) / lives - 1)))


@functools.cache
def engine_tables(file: str) -> list[Array]:
    """Each engine's rows of a C-MAPSS file, with their engine and cycle."""
    table = np.loadtxt(public_data(f"turbofan/{file}.txt"))
    return np.split(table, np.flatnonzero(np.diff(table[:, 0])) + 1)


def turbofan(name: str) -> Task:
    """The RMSE of the remaining cycles, capped at 125."""
    test = [table[:, 2:] for table in engine_tables(f"test_{name}")]
    left = np.minimum(np.loadtxt(public_data(f"turbofan/RUL_{name}.txt")), 125)
    return Task(Fleet.all_failed([table[:, 2:] for table in engine_tables(f"train_{name}")]),
                lambda model: np.sqrt(np.mean((np.minimum(model.remaining(test), 125) - left) ** 2)))


def cells() -> Task:
    def read(part: str) -> Fleet:
        files = sorted(public_data(f"cells/{part}").iterdir())
        tables = [np.genfromtxt(file, delimiter=",", skip_header=1)[:, 1:] for file in files]
        return Fleet.all_failed([np.where(np.isfinite(table), table, np.nan) for table in tables])
    return Task(read("train"), median_error(read("test"), 0.3, 0.6, 0.9))


def battery() -> Task:
    def read(part: str) -> Fleet:
        lives = np.loadtxt(public_data(f"battery/{part}_cycle_lives.csv"))
        files = [public_data(f"battery/{part}/cell{number}.csv") for number in range(1, len(lives) + 1)]
        return Fleet.all_failed([np.loadtxt(file, delimiter=",").T for file in files], lives)
    return Task(read("train"), median_error(read("test"), 1))


def heat(train: Path, test: Path, *cuts: float) -> Task:
    """From two folders of `gridcv simulate`, in which no frames are missing. Each pixel is a channel."""
    def read(folder: Path, part: str) -> Fleet:
        array = np.load(folder / f"{part}.npy")
        streams = [stream[~np.isnan(stream[:, 0])] for stream in array.reshape(*array.shape[:2], -1)]
        lives = np.loadtxt(folder / f"{part}-lives.csv", delimiter=",", skiprows=1, usecols=1)
        return Fleet.all_failed(streams, lives / 10)
    return Task(read(train, "train"), median_error(read(test, "test"), *cuts))


def drive_fleet(part: str) -> tuple[list[str], Fleet]:
    ends = rows_by(public_data(f"drives/{part}-lives.csv"), "asset")
    logs = rows_by(public_data(f"drives/{part}.csv"), "serial_number")
    lives, failed = numbers([ends[name][0] for name in logs], ["life", "failed"]).T
    return list(logs), Fleet([numbers(rows, list(rows[0])[4:]) for rows in logs.values()], lives, failed)


def drive_auc(test: Fleet, risks: Array) -> float:
    """The AUC for failing within 30 days, over the drives that failed or were watched to the end."""
    known = (test.failed == 1) | (test.lives >= 40)
    return roc_auc_score(test.failed[known], risks[known])


def drives() -> Task:
    _, test = drive_fleet("test")
    return Task(drive_fleet("train")[1], lambda model: drive_auc(test, model.fails_within(test.streams, 30)))


def plant() -> Task:
    """The AUC for failing within 24 hours, forecast every 6 hours. Odd machines train, and even ones test."""
    failures = rows_by(public_data("plant/PdM_failures.csv"), "machineID")
    telemetry = rows_by(public_data("plant/PdM_telemetry.csv"), "machineID")

    def read(parity: int) -> Fleet:
        runs: list[tuple[Array, bool]] = []
        for machine, rows in telemetry.items():
            if int(machine) % 2 == parity:
                times = {row["datetime"] for row in failures[machine]}
                ends = [i + 1 for i, row in enumerate(rows) if row["datetime"] in times]
                pieces = np.split(numbers(rows, list(rows[0])[2:]), ends)
                runs.extend((piece, k < len(ends)) for k, piece in enumerate(pieces) if len(piece))
        return Fleet([run for run, _ in runs], np.array([len(run) for run, _ in runs]), np.array([f for _, f in runs]))

    cuts = [(stream[:age], failed and life - age <= 24) for stream, life, failed in zip(*read(0))
            for age in range(6, life - (0 if failed else 24), 6)]
    test, truth = zip(*cuts)
    return Task(read(1), lambda model: roc_auc_score(truth, model.fails_within(test, 24)))
