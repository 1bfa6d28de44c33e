"""The parts of speed.py that time what users wait for: default sweeps, long streams, races and forecasts."""
import csv
import functools
import itertools
import json
import os
import statistics
import sys
from pathlib import Path

import numpy as np

import fleets
import halving
import hidden_wear
from harness import ROOT, Bench, Sweep, authors_heat, battery, public_data, run, simulated, spread, turbofan

LAST_RELEASE = "30ef40e"


def compare(label: str, slow: float, fast: float) -> None:
    print(f"  {label}: {slow:.3g} s / {fast:.3g} s = {slow / fast:.3g}")


def memory(bench: Bench, label: str, sweep: Sweep, data: list[object]) -> None:
    shape = run(bench.gridcv, "inspect", data[0], "--json").json()
    size = 8e-6 * shape["observedFrames"] * shape["rows"] * shape["columns"]
    peak = sweep.run.peak_bytes / 1e6
    share = peak / (1.5 * size + 400)
    print(f"  {label}: peak {peak:.0f} MB for {size:.0f} MB of doubles, {share:.2f} of 1.5 x data + 400 MB")


@functools.cache
def last_release(bench: Bench) -> Bench:
    """The gridcv that GRIDCV_LAST_RELEASE names, or else one that is built from the repository's history."""
    if given := os.environ.get("GRIDCV_LAST_RELEASE"):
        return Bench(bench.folder, Path(given), bench.seeds)
    source = bench.folder / LAST_RELEASE
    run("git", "clone", "--quiet", ROOT, source)
    run("git", "-C", source, "checkout", "--quiet", LAST_RELEASE)
    run("dotnet", "publish", source / "src/Cli", "-c", "Release", "-o", source / "out", "--disable-build-servers")
    return Bench(bench.folder, source / "out/gridcv", bench.seeds)


def against_last_release(bench: Bench, label: str, *arguments: object, turns: int) -> None:
    """The two builds take turns, so that both meet the same drift in the machine's speed."""
    pairs = [[one.sweep(*arguments).run.seconds for one in (bench, last_release(bench))] for _ in range(turns)]
    compare(f"{label}, this build / {LAST_RELEASE}", *map(statistics.fmean, zip(*pairs)))
    print(f"    turn by turn: {spread([ours / theirs for ours, theirs in pairs], 2)}")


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
    """the default sweep, against the last release's; the million rows are 1,000 assets with 3 channels"""
    for label, data in [
        ("heat", simulated(bench.simulate())),
        ("FD002", turbofan("FD002")),
        ("drives", drives()),
        ("a million rows", wear_table(bench, 1000, 1000, 3)),
    ]:
        against_last_release(bench, label, *data, turns=len(bench.seeds))


def peer(bench: Bench) -> None:
    """the time and the test error of the default sweep, and of HalvingGridSearchCV over extra trees"""
    def engines(name: str) -> list[object]:
        lives = public_data(f"turbofan/RUL_{name}.txt")
        return [public_data(f"turbofan/test_{name}.txt"), "--lives", lives, "--remaining", "--cap", 125]

    def in_their_folds(name: str, data: Path, assets: list[str]) -> list[object]:
        """With as many groups as folds, each group is a fold."""
        path = bench.folder / f"{name}-lives.csv"
        rows = zip(assets, halving.TASKS[name]().train.lives, itertools.cycle(range(halving.FOLDS)))
        path.write_text("asset,life,group\n" + "".join(f"{asset},{life},{fold}\n" for asset, life, fold in rows))
        return [data, "--lives", path, "--folds", halving.FOLDS]

    def engine_names(name: str) -> list[str]:
        return [f"{table[0, 0]:.0f}" for table in fleets.engine_tables(f"train_{name}")]

    cells = public_data("cells/train")
    test_cells: list[object] = [public_data("cells/test"), "--lives", "last-frame", "--score-at", "0.3,0.6,0.9"]
    for name, data, assets, test, measure in [
        ("FD001", public_data("turbofan/train_FD001.txt"), engine_names("FD001"), engines("FD001"), "rmse"),
        ("FD002", public_data("turbofan/train_FD002.txt"), engine_names("FD002"), engines("FD002"), "rmse"),
        ("cells", cells, [file.stem for file in sorted(cells.iterdir())], test_cells, "medianError"),
    ]:
        ours = bench.sweep(*in_their_folds(name, data, assets))
        theirs = run(sys.executable, "-B", ROOT / "benchmarks/halving.py", name).json()
        compare(f"{name}, scikit-learn / gridcv", theirs["seconds"], ours.run.seconds)
        error = bench.evaluate(ours, *test)[measure]
        print(f"    {measure}: {theirs['error']:.4g} with {theirs['best']}, and {error:.4g}")


def tags(bench: Bench) -> None:
    """the default sweep on FD001 beside 100 unrelated tags, and beside 1,000"""
    seconds = []
    for count in (1000, 100):
        train, test = hidden_wear.unrelated_tags(bench.folder, count)
        sweep = bench.sweep(*train)
        seconds.append(sweep.run.seconds)
        memory(bench, f"{count} tags, with an RMSE of {bench.evaluate(sweep, *test)['rmse']:.2f}", sweep, train)
    compare("1,000 tags / 100", *seconds)


def compare_winners(label: str, full: Sweep, raced: Sweep) -> None:
    best = full.result["best"]
    with (raced.folder / "cv_results.csv").open() as file:
        dropped = [row["status"] == "dropped" for row in csv.DictReader(file)]
    excess = (raced.result["best"]["score"] - best["score"]) / best["standardError"]
    print(f"  {label}: the race's winner scores {excess:+.2f} standard errors from the full sweep's; "
          f"{np.mean(dropped):.0%} of the candidates were dropped")


def race(bench: Bench) -> None:
    """--race against the full sweep, on the heat data"""
    data = simulated(bench.simulate())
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
