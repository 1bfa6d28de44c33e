#!/usr/bin/python3
"""Measures what a plan costs on engines that it never saw, against the best fixed age and perfect foresight.

Each seed deals a fleet's run-to-failure engines into two halves. The model, the plan and the fixed age are chosen on
one half, and replayed on the other, with a visit every ten cycles.
"""
import random

from harness import Bench, Json, main, spread, turbofan

POLICIES = {"model": "the plan", "fixedAge": "fixed age", "runToFailure": "run to failure"}


def replay(bench: Bench, name: str, engines: int) -> None:
    by_ratio: dict[int, list[Json]] = {3: [], 10: [], 50: []}
    for seed in bench.seeds:
        order = random.Random(seed).sample(range(1, engines + 1), engines)
        train, test = (",".join(map(str, sorted(half))) for half in (order[::2], order[1::2]))
        sweep = bench.sweep(*turbofan(name), "--select", train, "--seed", seed)
        for ratio, replays in by_ratio.items():
            costs = ["--failure-cost", ratio, "--replacement-cost", 1, "--visit-every", 10]
            replays.append(bench.evaluate(sweep, *turbofan(name), "--select", test, *costs)["policy"])

    for ratio, replays in by_ratio.items():
        figures = (f"{label} {spread([one[key] / one['perfect'] for one in replays], 2)}"
                   for key, label in POLICIES.items())
        missed = [one["inRecord"]["model"]["failures"] for one in replays]
        print(f"  a failure at {ratio} replacements: {', '.join(figures)}; the plan missed {missed} failures")


def fd001(bench: Bench) -> None:
    """100 turbofans with one operating point; each cost is a multiple of that of perfect foresight"""
    replay(bench, "FD001", 100)


def fd002(bench: Bench) -> None:
    """260 turbofans with six"""
    replay(bench, "FD002", 260)


if __name__ == "__main__":
    main(__doc__, [fd001, fd002])
