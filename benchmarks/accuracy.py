#!/usr/bin/python3
"""Measures GridCV's errors on test assets. Every model is chosen by a default sweep on the training assets alone."""
import csv
import io

from harness import Bench, Json, Sweep, authors_heat, battery, main, public_data, run, simulated, turbofan

PAPER = ["--protocol", "paper"]


def show(label: str, sweep: Sweep, errors: Json, more: str = "") -> None:
    best = sweep.result["best"]
    print(f"  {label}: median error {errors['medianError']:.4f} (age alone {errors['ageOnly']['medianError']:.3f}), "
          f"coverage {errors['coverage']:.3f}{more}; "
          f"alpha {best['alpha']}, ranks ({best['p1']},{best['p2']},{best['p3']})")


def whole(bench: Bench) -> None:
    """heat data under the paper's protocol"""
    sweep = bench.sweep(*authors_heat(), *PAPER)
    show("authors' file", sweep, bench.evaluate(sweep, *authors_heat("401-500")))
    for missing in (0, 0.1, 0.5, 0.9):
        folder = bench.simulate("--missing", missing)
        sweep = bench.sweep(*simulated(folder), *PAPER)
        show(f"{missing:.0%} of frames missing", sweep, bench.evaluate(sweep, *simulated(folder, "test")))


def live(bench: Bench) -> None:
    """1,000 new heat streams, cut short"""
    for missing in (0, 0.5):
        sweep = bench.sweep(*simulated(bench.simulate("--missing", missing)))
        test = simulated(bench.simulate("--missing", missing, "--assets", 5000, "--seed", 1), "test")
        for cut in (0.3, 0.6):
            errors = bench.evaluate(sweep, *test, "--score-at", cut)
            show(f"{missing:.0%} of frames missing, cut at {cut:.0%}", sweep, errors)


def incomplete(bench: Bench) -> None:
    """heat data with missing pixels, and with censored training assets; live streams are cut at 30%, 60% and 90%"""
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
            show(f"{protocol}, {label}", sweep, bench.evaluate(sweep, *simulated(folder, "test"), "--score-at", cuts))


def engines(bench: Bench) -> None:
    """turbofan FD001"""
    sweep = bench.sweep(*turbofan())
    test = [public_data("turbofan/test_FD001.txt"), "--lives", public_data("turbofan/RUL_FD001.txt"), "--remaining"]
    errors = bench.evaluate(sweep, *test, "--cap", 125)
    rmse = f", capped RMSE {errors['rmse']:.2f} (age alone {errors['ageOnly']['rmse']:.1f})"
    show("100 test engines", sweep, errors, rmse)


def batteries(bench: Bench) -> None:
    """lithium-ion cells, from their first 99 cycles"""
    folder, _, _, *axes = battery("test")
    lives = [float(life) for life in public_data("battery/test_cycle_lives.csv").read_text().split()]
    variants: dict[str, list[str]] = {"--relative": ["--relative"], "as measured": []}
    for label, options in variants.items():
        sweep = bench.sweep(*battery(), "--score-at", 1, *options)
        predictions = run(bench.gridcv, "predict", sweep.folder / "model.gridcv", folder, *axes).output
        rows = list(csv.DictReader(io.StringIO(predictions)))
        factors = [max(float(row["life"]) / life, life / float(row["life"]))
                   for row, life in zip(rows, lives, strict=True) if not row["flags"]]
        show(label, sweep, bench.evaluate(sweep, *battery("test")),
             f", {len(rows) - len(factors)} of {len(rows)} flagged, the others within a factor of {max(factors):.2f}")


if __name__ == "__main__":
    main(__doc__, [whole, live, incomplete, engines, batteries])
