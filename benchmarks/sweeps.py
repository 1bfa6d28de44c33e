"""The parts of speed.py that time what users wait for: default sweeps, long streams, races and forecasts."""
import csv
import functools
import json
import os
from pathlib import Path

import numpy as np

from harness import ROOT, Bench, Sweep, authors_heat, battery, public_data, run, simulated, turbofan

FIRST_RELEASE = "17ff0de"
LARGE_GRID = ["--p1", "1-6", "--p2", "1-6", "--p3", "1-6"]


def compare(label: str, slow: float, fast: float) -> None:
    print(f"  {label}: {slow:.3g} s / {fast:.3g} s = {slow / fast:.3g}")


@functools.cache
def first_release(bench: Bench) -> Bench:
    """The gridcv that GRIDCV_FIRST_RELEASE names, or else one that is built from the repository's history."""
    if given := os.environ.get("GRIDCV_FIRST_RELEASE"):
        return Bench(bench.folder, Path(given), bench.seeds)
    source = bench.folder / FIRST_RELEASE
    run("git", "clone", "--quiet", ROOT, source)
    run("git", "-C", source, "checkout", "--quiet", FIRST_RELEASE)
    run("dotnet", "publish", source / "src/Cli", "-c", "Release", "-o", source / "out", "--disable-build-servers")
    return Bench(bench.folder, source / "out/gridcv", bench.seeds)


def wear_table(bench: Bench, assets: int, steps: int, channels: int) -> list[object]:
    """Noisy channels that drift as each asset wears out, over a life within 40% of so many steps."""
    path = bench.folder / f"wear_{assets}_{steps}_{channels}.csv"
    if not path.exists():
        random = np.random.default_rng(0)
        drift = random.normal(size=channels)
        with path.open("w") as table:
            for asset in range(1, assets + 1):
                times = np.arange(1, random.integers(6 * steps // 10, 14 * steps // 10))
                readings = np.outer(np.exp(3 * times / times[-1]), drift) + random.normal(size=(len(times), channels))
                np.savetxt(table, np.c_[np.full(len(times), asset), times, readings], fmt="%.5g", delimiter=",")
    return [path, "--lives", "last-frame"]


def drives() -> list[object]:
    return [public_data("drives/train.csv"), "--lives", public_data("drives/train-lives.csv")]


def defaults(bench: Bench) -> None:
    """the default sweep, against the first release's"""
    heat = simulated(bench.simulate())
    compare("heat, now / first release", *(one.sweep(*heat).run.seconds for one in (bench, first_release(bench))))
    engines = bench.sweep(*turbofan("FD002")).run.seconds
    compare("FD002, now / first release", engines, first_release(bench).sweep(*turbofan("FD002")).run.seconds)
    compare("drives / FD002", bench.sweep(*drives()).run.seconds, engines)


def long(bench: Bench) -> None:
    """the default sweep on a million rows: 1,000 assets of about 1,000 steps and 3 channels"""
    table = wear_table(bench, 1000, 1000, 3)
    seconds = bench.sweep(*table).run.seconds
    short_grid = first_release(bench).sweep(*table, "--alpha-steps", 2, "--refine-rounds", 0)
    compare(f"now / the first release on {short_grid.result['cells']['total']} cells", seconds, short_grid.run.seconds)
    compare("against a tenth of the assets", seconds, bench.sweep(*wear_table(bench, 100, 1000, 3)).run.seconds)
    compare("against a tenth of the steps", seconds, bench.sweep(*wear_table(bench, 1000, 100, 3)).run.seconds)


def compare_winners(label: str, full: Sweep, raced: Sweep) -> None:
    best = full.result["best"]
    with (raced.folder / "cv_results.csv").open() as file:
        dropped = [row["status"] == "dropped" for row in csv.DictReader(file)]
    excess = (raced.result["best"]["score"] - best["score"]) / best["standardError"]
    print(f"  {label}: the race's winner scores {excess:+.2f} standard errors from the full sweep's; "
          f"{np.mean(dropped):.0%} of the candidates were dropped")


def race(bench: Bench) -> None:
    """--race against the full sweep, on the heat data with ranks up to (6,6,6)"""
    data = [*simulated(bench.simulate()), *LARGE_GRID]
    full, raced = bench.sweep(*data), bench.sweep(*data, "--race")
    compare("full / raced", full.run.seconds, raced.run.seconds)
    compare_winners("heat", full, raced)


def winners(bench: Bench) -> None:
    """the winner of --race against that of the full sweep, on every public fleet"""
    plant = [public_data("plant/PdM_telemetry.csv"), "--failures", public_data("plant/PdM_failures.csv")]
    for label, data in [
        ("authors' heat", [*authors_heat(), "--frame-interval", 15]),
        ("FD001", turbofan("FD001")),
        ("FD002", turbofan("FD002")),
        ("battery", [*battery(), "--relative", "--score-at", 1]),
        ("cells", [public_data("cells/train"), "--lives", "last-frame"]),
        ("drives", drives()),
        ("plant", plant),
    ]:
        # The grid's winner does not depend on the heads, and the race finds all its cells in the full sweep's store.
        full = bench.sweep(*data, "--heads", "landmark")
        done = run(bench.gridcv, "sweep", *data, "--heads", "landmark", "--race", "--out", full.folder)
        compare_winners(label, full, Sweep(done, full.folder, json.loads((full.folder / "result.json").read_text())))


def loaded(bench: Bench) -> None:
    """a loaded model's forecasts of 1,000 turbofans: ten copies of FD001's test engines"""
    model = bench.sweep(*turbofan("FD001")).folder / "model.gridcv"
    program = bench.publish("benchmarks/Forecast") / "GridCV.Forecast"
    times = run(program, model, public_data("turbofan/test_FD001.txt"), 10).json()
    print(f"  {times['assets']} assets: {times['first']:.2f} s on the first call, then {times['later']:.2f} s; "
          f"the model is {model.stat().st_size / 1e6:.1f} MB")
