"""Fails unless two CSV files hold the same text, and the same numbers to nine digits: same_numbers.py FILE FILE

The last digits may differ, since each system has its own exp and log.
"""
import csv
import math
import sys


def cells(path: str) -> list[str]:
    with open(path, encoding="utf-8", newline="") as file:
        return [cell for row in csv.reader(file) for cell in row]


def same(first: str, second: str) -> bool:
    try:
        return math.isclose(float(first), float(second), rel_tol=1e-9)
    except ValueError:
        return first == second


if __name__ == "__main__":
    pairs = list(zip(cells(sys.argv[1]), cells(sys.argv[2]), strict=True))
    different = [pair for pair in pairs if not same(*pair)]
    if different or not pairs:
        sys.exit(f"{len(different)} of {len(pairs)} cells differ: {different[:5]}")
    print(f"All {len(pairs)} cells agree.")
