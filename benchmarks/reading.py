#!/usr/bin/python3
"""Times `gridcv inspect` on each format at two sizes, ten times apart, and reports its peak memory.

GRIDCV is the published program. The smaller dataset takes about --megabytes as doubles; text forms get a quarter.
Start-up, measured on two assets, is taken off the time and the memory. Needs numpy, scipy, h5py, tifffile and Pillow.
"""
import argparse
import json
import multiprocessing
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

FRAMES = 10
ROWS = 60
COLUMNS = 80
TEXT_FORMS = ["csv-per-frame", "table"]
FORMS = ["npy", "npy-float32", "npy-fortran", "npz", "mat", "mat-cells", "hdf5", "hdf5-gzip", "tiff-per-asset",
         "png-per-frame", *TEXT_FORMS]


def write(form: str, path: Path, assets: int) -> None:
    import h5py
    import numpy as np
    import scipy.io
    import tifffile
    from PIL import Image

    fleet = np.random.default_rng(0).integers(2000, 4000, (assets, FRAMES, ROWS, COLUMNS), dtype=np.uint16)
    if form.startswith("npy"):
        values = fleet.astype("f4" if form == "npy-float32" else "f8")
        with open(path, "wb") as file:
            np.save(file, np.asfortranarray(values) if form == "npy-fortran" else values)
    elif form == "npz":
        with open(path, "wb") as file:
            np.savez_compressed(file, X=fleet)
    elif form == "mat":
        scipy.io.savemat(path, {"X": fleet.transpose(2, 3, 1, 0)}, appendmat=False, do_compression=True)
    elif form == "mat-cells":
        cells = np.empty(assets, dtype=object)
        for asset in range(assets):
            cells[asset] = np.empty(FRAMES, dtype=object)
            for frame in range(FRAMES):
                cells[asset][frame] = fleet[asset, frame]
        scipy.io.savemat(path, {"X": cells}, appendmat=False, do_compression=True)
    elif form.startswith("hdf5"):
        with h5py.File(path, "w") as hdf5:
            hdf5.create_dataset("X", data=fleet.astype("f4"), compression="gzip" if form == "hdf5-gzip" else None)
    elif form == "table":
        with open(path, "w") as table:
            for asset, rows in enumerate(fleet.reshape(assets, -1, 20)):
                keys = np.column_stack([np.full(len(rows), asset + 1), np.arange(1, len(rows) + 1)])
                np.savetxt(table, np.hstack([keys, rows / 100]), fmt="%g", delimiter=",")
    else:
        path.mkdir()
        for asset, frames in enumerate(fleet):
            if form == "tiff-per-asset":
                tifffile.imwrite(path / f"unit{asset}.tif", frames, photometric="minisblack", compression="zlib")
                continue
            (path / f"unit{asset}").mkdir()
            for number, frame in enumerate(frames, 1):
                if form == "png-per-frame":
                    Image.fromarray(frame).save(path / f"unit{asset}/{number}.png")
                else:
                    np.savetxt(path / f"unit{asset}/{number}.csv", frame / 100, fmt="%.2f", delimiter=",")


def inspect(gridcv: str, path: Path, assets: int) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run."""
    start = time.perf_counter()
    command = [gridcv, "inspect", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert child.stdout
        seen = json.load(child.stdout)
        usage = os.wait4(child.pid, 0)[2]
    if seen["observedFrames"] * seen["rows"] * seen["columns"] != assets * FRAMES * ROWS * COLUMNS:
        raise SystemExit(f"{path} was misread: {seen}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def measure(gridcv: str, form: str, assets: int) -> tuple[float, float]:
    """The least seconds and the most megabytes of three runs."""
    folder = Path(tempfile.mkdtemp(prefix="gridcv-reading-"))
    try:
        # Another process writes, since a child's peak memory starts from its parent's.
        writer = multiprocessing.Process(target=write, args=(form, folder / form, assets))
        writer.start()
        writer.join()
        seconds, megabytes = zip(*(inspect(gridcv, folder / form, assets) for _ in range(3)))
        return min(seconds), max(megabytes)
    finally:
        shutil.rmtree(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("gridcv", metavar="GRIDCV")
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=FORMS)
    parser.add_argument("--megabytes", type=float, default=100)
    arguments = parser.parse_args()

    asset_megabytes = FRAMES * ROWS * COLUMNS * 8 / 2**20
    print("| Form | Dataset, MB | Seconds | Time against a tenth of the data | Memory against the dataset |")
    print("|---|---|---|---|---|")
    for form in arguments.forms:
        assets = max(3, round(arguments.megabytes / asset_megabytes / (4 if form in TEXT_FORMS else 1)))
        start, floor = measure(arguments.gridcv, form, 2)
        small, _ = measure(arguments.gridcv, form, assets)
        large, peak = measure(arguments.gridcv, form, 10 * assets)
        size = 10 * assets * asset_megabytes
        ratio = (large - start) / (small - start)
        print(f"| {form} | {size:.0f} | {large - start:.2f} | {ratio:.1f} | {(peak - floor) / size:.2f} |", flush=True)


if __name__ == "__main__":
    main()
