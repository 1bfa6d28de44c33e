"""What the parts of write_cases.py share: a small fleet, and the list of cases."""
import sys
from pathlib import Path

import h5py
import numpy as np

OUT = Path(sys.argv[1])
CASES = []
RANDOM = np.random.default_rng(0)
FLEET = RANDOM.integers(1, 120, (3, 6, 5, 7)).astype(float)
STREAM = FLEET[0]
GREY = {"photometric": "minisblack"}


def case(kind, name, frames, *words, tolerance=0, **options):
    """Notes what a file should give, and returns its path. Without frames it should be refused."""
    expected = None if frames is None else f"expected{len(CASES)}.npy"
    if expected:
        np.save(OUT / expected, np.asarray(frames, float))
    CASES.append(dict(kind=kind, path=name, options=options, expected=expected, tolerance=tolerance, words=words))
    (OUT / name).parent.mkdir(exist_ok=True)
    return OUT / name


def hdf5(path, data, attributes=(), version="earliest", **settings):
    with h5py.File(path, "w", libver=version) as file:
        file.create_dataset("t", data=data, **settings).attrs.update(attributes)
