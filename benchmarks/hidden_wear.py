"""Fleets in which wear is not what varies most. Each function writes one, and returns the arguments that read it."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from baseline.arrays import Array, Tables
from fleets import engine_tables
from harness import public_data

LAST_FRAME = ["--lives", "last-frame"]


class Written(NamedTuple):
    train: list[object]
    test: list[object]


def random_walks(random: np.random.Generator, rows: int, count: int) -> Array:
    return random.normal(0, 1, count) + np.cumsum(random.normal(0, 0.15, (rows, count)), 0)


def write_table(path: Path, assets: Tables) -> Path:
    """Each asset's rows begin with its number and the time."""
    header = ",".join(["asset", "time", *(f"s{column}" for column in range(1, assets[0].shape[1] - 1))])
    np.savetxt(path, np.vstack(assets), fmt="%.8g", delimiter=",", header=header, comments="")
    return path


def unrelated_tags(folder: Path, tags: int) -> Written:
    """The turbofans FD001, beside tags that drift and have nothing to do with wear."""
    random = np.random.default_rng(1)

    def with_tags(engine: Array) -> Array:
        drifting = random_walks(random, len(engine), tags) + random.normal(0, 0.1, (len(engine), tags))
        return np.c_[engine, drifting.round(4)]

    train, test = (
        write_table(folder / f"tags-{part}.csv", [with_tags(engine) for engine in engine_tables(f"{part}_FD001")])
        for part in ("train", "test"))
    remaining = ["--lives", public_data("turbofan/RUL_FD001.txt"), "--remaining", "--cap", 125]
    return Written([train, *LAST_FRAME], [test, *remaining])


def faint_wear(folder: Path) -> Written:
    """Sixty sensors follow twelve slow loads. Wear moves each of them a little, and no one sensor shows it."""
    random = np.random.default_rng(1)
    by_load, by_wear = random.normal(0, 1, (12, 60)), random.normal(0, 0.8, 60)

    def machine(number: int, life: int) -> Array:
        time = np.arange(1, life + 1)
        loaded = random_walks(random, life, 12) @ by_load
        worn = np.outer((time / life) ** 2 * random.normal(1, 0.04), by_wear)
        return np.c_[np.full(life, number), time, (loaded + worn + random.normal(0, 0.4, (life, 60))).round(3)]

    def fleet(part: str, count: int) -> Path:
        lives = np.ceil(random.lognormal(np.log(100), 0.35, count)).astype(int)
        return write_table(folder / f"faint-{part}.csv", [machine(*one) for one in enumerate(lives)])

    return Written([fleet("train", 120), *LAST_FRAME], [fleet("test", 150), *LAST_FRAME, "--score-at", "0.3,0.6,0.9"])


def inspected_motor(random: np.random.Generator) -> Array:
    """Thermal images of a motor with a growing hot spot. The camera shifts, and the load and the air drift."""
    y, x = np.mgrid[:32, :32]
    body = ndimage.gaussian_filter(((abs(y - 15.5) < 10) & (abs(x - 15.5) < 12)) * (1 + 0.1 * np.cos(x * 1.3)), 1)
    body += 0.3 * np.exp(-((y - 16) ** 2 + (x - 24) ** 2) / 18)

    steps = random.gamma(4, random.lognormal(np.log(1 / 35), 0.35) / 4, 400)
    wear = np.cumsum(steps * (np.arange(400) > random.uniform(5, 35)))
    visits = int(np.argmax(wear > random.lognormal(0, 0.05)))
    wear = wear[:visits, None, None]
    spot_y, spot_x = random.uniform([9, 7], [22, 24])
    width = 1.2 + 1.3 * wear
    spot = 25 * np.expm1(2 * wear) / np.expm1(2) * np.exp(-((y - spot_y) ** 2 + (x - spot_x) ** 2) / (2 * width ** 2))

    def drift() -> Array:
        slow = ndimage.gaussian_filter1d(random.normal(size=visits + 40), 4)[20:-20, None, None]
        return 3.2 * slow + random.normal(0, 0.5, (visits, 1, 1))

    emissivity = 0.9 + random.uniform(-0.1, 0.07) + 0.2 * ndimage.gaussian_filter(random.normal(size=(32, 32)), 2)
    air = 20 + random.normal(0, 3) + 4 * drift()
    load = 1 + random.normal(0, 0.08) + 0.1 * drift()
    frames = air + emissivity * load * (25 * body + spot)
    shifted = [ndimage.shift(frame, random.normal(0, 1.5, 2), order=1, mode="nearest") for frame in frames]
    return np.array(shifted) + random.normal(0, 0.3, frames.shape)


def hand_held(folder: Path) -> Written:
    """Motors that are inspected with a hand-held camera, and fail before the next visit."""
    random = np.random.default_rng(0)

    def fleet(part: str, count: int) -> list[object]:
        streams = [inspected_motor(random) for _ in range(count)]
        array = np.full((count, max(map(len, streams)), 32, 32), np.nan, np.float32)
        for padded, frames in zip(array, streams):
            padded[:len(frames)] = frames
        data, lives = folder / f"motors-{part}.npy", folder / f"motors-{part}.csv"
        np.save(data, array)
        rows = [f"{number},{len(stream) + 1}\n" for number, stream in enumerate(streams, 1)]
        lives.write_text("".join(["asset,life\n", *rows]))
        return [data, "--lives", lives]

    return Written(fleet("train", 200), [*fleet("test", 100), "--score-at", 0.9])
