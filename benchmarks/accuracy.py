#!/usr/bin/python3
"""Measures GridCV's errors on test assets, beside those of scikit-learn's extra trees.

Every model is chosen by a default sweep on the training assets alone. A figure is the mean over the seeds, with the
lowest and the highest in brackets.
"""
import warnings

import numpy as np

import fleets
from baseline.trees import Trees
from harness import Bench, Json, Sweep, authors_heat, battery, main, public_data, simulated, spread, turbofan

PAPER = ["--protocol", "paper"]


def sweeps(bench: Bench, *arguments: object) -> list[Sweep]:
    return [bench.sweep(*arguments, "--seed", seed) for seed in bench.seeds]


def trees(bench: Bench, task: fleets.Task, decimals: int) -> None:
    with warnings.catch_warnings():
        # NumPy warns of each window in which a channel has no reading.
        warnings.simplefilter("ignore", RuntimeWarning)
        print(f"    trees {spread([task.score(Trees(*task.train, seed=seed)) for seed in bench.seeds], decimals)}")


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
        scores = [bench.evaluate(one, *test, "--remaining", "--cap", 125) for one in sweeps(bench, *turbofan(name))]
        errors(name, scores, "rmse", 2)
        trees(bench, fleets.turbofan(name), 2)


def cells(bench: Bench) -> None:
    """lithium-ion cells of three chemistries, cut at 30%, 60% and 90% of their lives"""
    test = [public_data("cells/test"), "--lives", "last-frame", "--score-at", "0.3,0.6,0.9"]
    trained = sweeps(bench, public_data("cells/train"), "--lives", "last-frame")
    errors("cells", [bench.evaluate(sweep, *test) for sweep in trained])
    trees(bench, fleets.cells(), 4)


def drives(bench: Bench) -> None:
    """hard drives: failing within 30 days of their tenth"""
    trained = sweeps(bench, public_data("drives/train.csv"), "--fail-when", "failure=1")
    logs = public_data("drives/test.csv")
    test = [logs, "--lives", public_data("drives/test-lives.csv"), "--within", 30]
    risks("by evaluate", [bench.evaluate(sweep, *test) for sweep in trained])
    names, fleet = fleets.drive_fleet("test")
    aucs = []
    for sweep in trained:
        risk = {row["asset"]: float(row["fail_within_30"]) for row in bench.predict(sweep, logs, "--within", 30)}
        aucs.append(fleets.drive_auc(fleet, np.array([risk[name] for name in names])))
    print(f"  scored as the trees are: AUC {spread(aucs, 3)}")
    trees(bench, fleets.drives(), 3)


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
    risks("plant", [bench.evaluate(sweep, *test) for sweep in sweeps(bench, *machines(1))])
    trees(bench, fleets.plant(), 3)


def batteries(bench: Bench) -> None:
    """lithium-ion cells, from their first 99 cycles"""
    variants: dict[str, list[object]] = {"by default": [], "--relative --score-at 1": ["--relative", "--score-at", 1]}
    for label, options in variants.items():
        errors(label, [bench.evaluate(sweep, *battery("test")) for sweep in sweeps(bench, *battery(), *options)])
    trees(bench, fleets.battery(), 4)


def live(bench: Bench) -> None:
    """1,000 new heat streams, cut short"""
    for missing in (0, 0.5):
        train = bench.simulate("--missing", missing)
        test = bench.simulate("--missing", missing, "--assets", 5000, "--seed", 1)
        trained = sweeps(bench, *simulated(train))
        for cut in (0.3, 0.6):
            scores = [bench.evaluate(sweep, *simulated(test, "test"), "--score-at", cut) for sweep in trained]
            errors(f"{missing:.0%} of frames missing, cut at {cut:.0%}", scores)
            if not missing:
                trees(bench, fleets.heat(train, test, cut), 4)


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


if __name__ == "__main__":
    main(__doc__, [engines, cells, drives, plant, batteries, live, whole, incomplete])
