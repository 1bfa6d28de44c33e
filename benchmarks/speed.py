#!/usr/bin/python3
"""Measures GridCV's speed and memory, each as a ratio within this run. Use an otherwise idle machine."""
import json
import os
import statistics
import subprocess
import sys

from harness import ROOT, Bench, Sweep, authors_heat, battery, main, run, run_in_turns, simulated, turbofan
from sweeps import against_last_release, compare, defaults, loaded, memory, peer, race, tags, wear_table, winners

ROUND = ["--refine-rounds", 0]
PAPER_ROUND = [*ROUND, "--protocol", "paper"]

# The baseline's time for ten more iterations, which leaves its start out.
BASELINE_ITERATION = """
import sys, timeit
import numpy as np
sys.path.insert(0, sys.argv[1])
from baseline import reference
streams = reference.Streams.of(np.load(sys.argv[2]).astype(float))
y = np.log(np.loadtxt(sys.argv[3], delimiter=",", skiprows=1, usecols=1))
ranks = (int(sys.argv[4]),) * 3
start = reference.start(streams, ranks)
def seconds(iterations):
    timer = timeit.Timer(lambda: reference.fit(streams, y, 0.5, ranks, start, -np.inf, iterations))
    return min(timer.repeat(number=1, repeat=9))
print((seconds(11) - seconds(1)) / 10)
"""


def numpy_environment(**more: str) -> dict[str, str]:
    """Without the two settings that hold OpenBLAS to an older kernel."""
    kept = {name: value for name, value in os.environ.items() if name not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
    return {**kept, "PYTHONDONTWRITEBYTECODE": "1", **more}


def release(bench: Bench) -> None:
    """the default round under --protocol paper, against the last release's"""
    against_last_release(bench, "the round", *simulated(bench.simulate()), *PAPER_ROUND, turns=5)


def baseline(bench: Bench) -> None:
    """the default round under --protocol paper, against GridSearchCV over NumPy"""
    data = simulated(bench.simulate())
    variants: dict[str, tuple[list[str], dict[str, str]]] = {
        "gridcv": ([], {}),
        "gridcv --exact": (["--exact"], {}),
        "gridcv without AVX-512": ([], {"DOTNET_EnableAVX512": "0"}),
    }
    ours: dict[str, list[Sweep]] = {label: [] for label in variants}

    def time_ours() -> None:
        for label, (options, settings) in variants.items():
            ours[label].append(bench.sweep(*data, *PAPER_ROUND, *options, env={**os.environ, **settings}))

    time_ours()
    search = [sys.executable, ROOT / "benchmarks/grid_search.py", data[0], data[2]]
    theirs = run_in_turns(search, time_ours, turn=25, env=numpy_environment())
    result = ours["gridcv"][0].result
    print(f"  cells: {theirs.json()['cells']} and {result['cells']['total']}")
    print(f"  best scores: {theirs.json()['score']:.5f} and {result['best']['score']:.5f}")
    for label, sweeps in ours.items():
        seconds = [sweep.run.seconds for sweep in sweeps]
        compare(f"baseline / {label}", theirs.seconds, statistics.fmean(seconds))
        print(f"    the mean of {len(seconds)} runs, from {min(seconds):.2f} to {max(seconds):.2f} s")


def estimate(bench: Bench) -> None:
    """the same, with the baseline timed on two of its ten folds"""
    data = simulated(bench.simulate())
    ours = bench.sweep(*data, *PAPER_ROUND, times=3)
    theirs = run(sys.executable, ROOT / "benchmarks/grid_search.py", data[0], data[2], "--first-folds", 2,
                 env=numpy_environment())
    compare("5 x the baseline's search / gridcv", 5 * theirs.json()["seconds"], ours.run.seconds)


def iteration(bench: Bench) -> None:
    """one exact iteration on one thread"""
    streams, _, lives, *_ = simulated(bench.simulate())
    for line in run(bench.publish("benchmarks/Iteration") / "GridCV.Iteration", streams, lives).output.splitlines():
        ours = json.loads(line)
        theirs = run(sys.executable, "-c", BASELINE_ITERATION, ROOT / "benchmarks", streams, lives, ours["rank"],
                     env=numpy_environment(OPENBLAS_NUM_THREADS="1"))
        compare(f"ranks {(ours['rank'],) * 3}, baseline / gridcv", float(theirs.output), ours["seconds"])
        print(f"    {ours['bandwidthShare']:.0%} of {ours['bandwidth'] / 1e9:.0f} GB/s, "
              f"{ours['peakShare']:.0%} of {ours['peak'] / 1e9:.0f} GFLOP/s")


def approximation(bench: Bench) -> None:
    """the default winner's score over the --exact winner's"""
    heat = simulated(bench.simulate())
    for label, data in [
        ("simulated heat", heat),
        ("simulated heat, paper", [*heat, "--protocol", "paper"]),
        ("authors' heat", [*authors_heat(), "--frame-interval", 15]),
        ("authors' heat, paper", [*authors_heat(), "--protocol", "paper"]),
        ("turbofan", turbofan()),
        ("battery", [*battery(), "--relative", "--score-at", 1]),
    ]:
        default = bench.sweep(*data).result["best"]["score"]
        exact = bench.sweep(*data, "--exact").result["best"]["score"]
        print(f"  {label}: {default:.5g} / {exact:.5g} = {default / exact:.4f}")


def protocols(bench: Bench) -> None:
    """the live protocol, missing pixels, and predict"""
    folder = bench.simulate()
    live, paper = (bench.sweep(*simulated(folder), *options, times=3) for options in (ROUND, PAPER_ROUND))
    compare("live round / paper round", live.run.seconds, paper.run.seconds)
    holes = simulated(bench.simulate("--missing-pixels", 0.3))
    for label, options in [("paper", PAPER_ROUND), ("live", ROUND)]:
        pair = (bench.sweep(*data, *options, "--exact").run.seconds for data in (holes, simulated(folder)))
        compare(f"30% of pixels missing / none, --exact, {label}", *pair)
    default = bench.sweep(*simulated(folder))
    model = default.folder / "model.gridcv"
    predict = sorted(run(bench.gridcv, "predict", model, folder / "test.npy").seconds for _ in range(5))[2]
    cells = default.result["cells"]["total"]
    compare(f"predict on 100 assets / default sweep of {cells} cells", predict, default.run.seconds)


def scaling(bench: Bench) -> None:
    """more pixels, assets, folds and cells"""
    data = simulated(bench.simulate())
    small = {"paper": bench.sweep(*data, *PAPER_ROUND, times=3), "live": bench.sweep(*data, *ROUND, times=3)}
    for protocol, reference in small.items():
        memory(bench, f"the round, {protocol}", reference, data)
        for label, options in [("40 folds", ["--folds", 40]), ("10 times the cells", ["--alpha-steps", 109])]:
            memory(bench, f"{label}, {protocol}", bench.sweep(*data, *ROUND, "--protocol", protocol, *options), data)
    for label, options in [("100 times the pixels", ["--size", 210]), ("10 times the assets", ["--assets", 5000])]:
        with bench.large(*options) as folder:
            for protocol, reference in small.items():
                sweep = bench.sweep(*simulated(folder), *ROUND, "--protocol", protocol)
                compare(f"{label}, {protocol}", sweep.run.seconds, reference.run.seconds)
                memory(bench, f"{label}, {protocol}", sweep, simulated(folder))
    with bench.large("--size", 210, "--assets", 1100) as folder:
        sweep = bench.sweep(*simulated(folder), *ROUND)
        gigabytes = (folder / "train.npy").stat().st_size / 1e9
        memory(bench, f"a {gigabytes:.1f} GB file in {sweep.run.seconds:.0f} s", sweep, simulated(folder))


def heavy(bench: Bench) -> None:
    """the memory of data that compresses little or not at all, on a small grid with the largest default ranks"""
    grid = [*ROUND, "--p1", "1,4", "--p3", 4, "--alphas", "0,0.5,1", "--folds", 5]
    cases: list[tuple[str, list[object], list[str]]] = [
        ("100 times the pixels, --exact", ["--size", 210], ["--exact"]),
        ("100 x 100 with 30% of pixels missing", ["--size", 100, "--missing-pixels", 0.3], []),
        ("100 x 100, --exact --relative", ["--size", 100], ["--exact", "--relative"]),
        ("30 times the assets", ["--assets", 15000], []),
    ]
    for label, simulation, options in cases:
        with bench.large(*simulation) as folder:
            memory(bench, label, bench.sweep(*simulated(folder), *grid, "--p2", 4, *options), simulated(folder))
    table = wear_table(bench, 6000, 250, 14)
    memory(bench, "a table of 1.5 million rows", bench.sweep(*table, *grid), table)
    short = ["--folds", 3, "--alphas", 0.5, "--heads", "landmark"]
    for holes in (0, 0.3):
        with bench.large("--size", 100, "--missing-pixels", holes) as folder:
            sweep = bench.sweep(*simulated(folder), "--fve", 0.97, *(short if holes else []))
            label = f"100 x 100 with {holes:.0%} of pixels missing and --fve, in {sweep.run.seconds:.0f} s"
            memory(bench, label, sweep, simulated(folder))


def throughput(bench: Bench) -> str:
    """The benchmark of the runner, compiled ahead of time as a published silo is."""
    [config] = bench.publish("benchmarks/Throughput", "-p:PublishReadyToRun=true").glob("*.runtimeconfig.json")
    return str(config).removesuffix(".runtimeconfig.json")


def others(bench: Bench) -> None:
    """trivial tasks a second under Optuna and Dask, and trivial cells under GridCV's runner"""
    program = throughput(bench)
    for name, rate in run(sys.executable, ROOT / "benchmarks/runners.py").json().items():
        print(f"  {name}: {rate:,.0f}")
    print(run(program, "cells", "--quick").output)


def runner(bench: Bench) -> None:
    """trivial cells, two silos against one, and a large dataset on a cluster"""
    subprocess.run([str(ROOT / "benchmarks/with-postgres.sh"), throughput(bench)], check=True)


if __name__ == "__main__":
    main(__doc__, [defaults, peer, tags, release, baseline, estimate, race, winners, loaded, iteration, approximation,
                   protocols, scaling, heavy, others, runner])
