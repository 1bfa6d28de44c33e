"""What the parts of write_structures.py share: a small fleet, and the list of cases."""
import sys
from pathlib import Path

import numpy as np
import pandas as pd

OUT = Path(sys.argv[1])
CASES = []
NAMES = ["Kühler 2", "P1", "P10"]
DAYS = np.array([1, 2, 3, 7, 8])
DATES = np.datetime64("2023-12-31", "ns") + DAYS * np.timedelta64(1, "D")
FRAMES = np.random.default_rng(0).integers(1, 120, (3, 5, 2, 4)).astype(float)
READINGS = FRAMES[:, :, :, 0]
CHANNELS = ["temp", "vib"]


def shown(frames, names=NAMES, ages=DAYS):
    """The frames as the tests show a dataset: each asset's name, and age:values for each frame that has any."""
    def values(frame):
        return ",".join("NaN" if np.isnan(value) else f"{value:.12g}" for value in frame.ravel())

    ages = np.broadcast_to(ages, np.shape(frames)[:2])
    return "; ".join(
        f"{name} " + " ".join(f"{age:g}:{values(x)}" for age, x in zip(own, stream) if not np.isnan(x).all())
        for name, own, stream in zip(names, ages, frames))


def case(kind, name, right, *words, channels=None, **options):
    """Notes what a file should give, and returns its path. Without a right result it should be refused."""
    CASES.append(dict(kind=kind, path=name, options=options, shown=right, channels=channels, words=words))
    (OUT / name).parent.mkdir(parents=True, exist_ok=True)
    return OUT / name


def folder(name):
    (OUT / name).mkdir(parents=True, exist_ok=True)
    return OUT / name


def table(time="cycle", values=DAYS):
    return pd.DataFrame({
        "unit": np.repeat(NAMES, 5), time: np.tile(values, 3),
        "temp": READINGS[..., 0].ravel(), "vib": READINGS[..., 1].ravel().astype("i4")})
