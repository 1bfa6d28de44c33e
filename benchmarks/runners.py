#!/usr/bin/python3
"""Times Optuna and Dask on tasks that compute nothing, after a warm-up. Prints tasks a second, as a line of JSON.

Needs Debian's python3-optuna and python3-distributed.
"""
import json
import os
import tempfile
import time
from collections.abc import Callable

import optuna
from distributed import Client

CORES = len(os.sched_getaffinity(0))


def rate(tasks: int, work: Callable[[int], object]) -> float:
    work(tasks // 10)
    started = time.perf_counter()
    work(tasks)
    return tasks / (time.perf_counter() - started)


def optuna_rate(storage: str | None, trials: int) -> float:
    """The random sampler is Optuna's cheapest. With one thread it is faster than with several."""
    def optimize(count: int) -> None:
        study = optuna.create_study(storage=storage, sampler=optuna.samplers.RandomSampler(0))
        study.optimize(lambda trial: trial.suggest_float("alpha", 0, 1), n_trials=count)

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    return rate(trials, optimize)


def dask_rate(tasks: int) -> float:
    """A worker process for each core. Dask keeps results in memory and stores none."""
    with Client(n_workers=CORES, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        return rate(tasks, lambda count: client.gather(client.map(abs, range(count), pure=False)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps({
            "Optuna on SQLite": optuna_rate(f"sqlite:///{folder}/optuna.db", 100),
            "Optuna in memory": optuna_rate(None, 3000),
            "Dask in memory": dask_rate(3000),
        }))


if __name__ == "__main__":
    main()
