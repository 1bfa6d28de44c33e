#!/usr/bin/python3
"""Reproduces the paper's table of three methods at four rates of missing frames, by nested cross-validation."""
import json

from harness import Bench, main, run, simulated

METHODS = ["supervised", "mpca-cv", "mpca-97"]

# The median error and interquartile range in the paper's text, which gives none for MPCA (97%) at 90%.
PUBLISHED = {
    0: ["0.003 (0.003)", "0.025 (0.033)", "0.027 (0.035)"],
    0.1: ["0.019 (0.017)", "0.053 (0.063)", "0.058 (0.067)"],
    0.5: ["0.052 (0.084)", "0.104 (0.168)", "0.302 (0.405)"],
    0.9: ["0.13 (0.21)", "0.16 (0.19)", "not given"],
}


def table(bench: Bench) -> None:
    """median error (interquartile range) over 500 assets, in five outer folds of 400 and 100"""
    print("| Missing | " + " | ".join(f"{method} | in the paper" for method in METHODS) + " |\n" + "|---" * 7 + "|")
    for missing, published in PUBLISHED.items():
        # The training part of 625 assets is the paper's 500.
        folder = bench.simulate("--assets", 625, "--missing", missing)
        run(bench.gridcv, "study", *simulated(folder), "--protocol", "paper", "--out", folder / "study")
        study = json.loads((folder / "study" / "study.json").read_text())
        methods = {method["name"]: method for method in study["methods"]}
        ours = [f"{methods[name]['medianError']:.4f} ({methods[name]['iqr']:.4f})" for name in METHODS]
        cells = [f"{mine} | {theirs}" for mine, theirs in zip(ours, published)]
        print(f"| {missing:.0%} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main(__doc__, [table])
