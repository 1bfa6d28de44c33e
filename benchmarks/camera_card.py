#!/usr/bin/python3
"""Writes the radiometric JPEGs that a hand-held thermal camera would take of simulated motors on weekly rounds.

A bearing warms up towards the end of each motor's life. The load, the ambient temperature, the camera's aim and the
hour of the round all vary. It needs NumPy and Pillow.
"""
import argparse
import datetime
import io
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Frame = NDArray[np.float64]

R1, R2, B, OFFSET = 17000.0, 0.0125, 1430.0, -5000
EMISSIVITY, REFLECTED = 0.95, 293.15


def counts_at(kelvin: Frame | float) -> Frame:
    return np.asarray(R1 / (R2 * (np.exp(B / kelvin) - 1)) - OFFSET)


def radiometric_jpeg(celsius: Frame, taken: datetime.datetime | None) -> bytes:
    """A small grey picture, with the counts and the constants in FLIR's segments."""
    counts = EMISSIVITY * counts_at(celsius + 273.15) + (1 - EMISSIVITY) * counts_at(REFLECTED)
    size = struct.pack("<3H26x", 2, celsius.shape[1], celsius.shape[0])
    camera = bytearray(size.ljust(1128, b"\0"))
    struct.pack_into("<6f", camera, 32, EMISSIVITY, 0, REFLECTED, REFLECTED, REFLECTED, 1)
    struct.pack_into("<3f", camera, 88, R1, B, 1)
    struct.pack_into("<if", camera, 776, OFFSET, R2)
    struct.pack_into("<I", camera, 900, int(taken.replace(tzinfo=datetime.timezone.utc).timestamp()) if taken else 0)
    raw = size + counts.round().astype("<u2").tobytes()
    directory = struct.pack(">2H4I12x", 0x20, 1, 100, 1, 128, len(camera))
    directory += struct.pack(">2H4I12x", 1, 2, 100, 2, 128 + len(camera), len(raw))
    flir = struct.pack(">4s16x3I32x", b"FFF", 100, 64, 2) + directory + camera + raw

    parts = [flir[at:at + 65524] for at in range(0, len(flir), 65524)]
    segments = b"".join(b"\xff\xe1" + struct.pack(">H5s3B", len(part) + 10, b"FLIR", 1, number, len(parts) - 1) + part
                        for number, part in enumerate(parts))
    picture = io.BytesIO()
    Image.fromarray((255 * (celsius - celsius.min()) / np.ptp(celsius)).astype("u1")[::2, ::2]).save(picture, "JPEG")
    return picture.getvalue()[:2] + segments + picture.getvalue()[2:]


def motor(rows: int, columns: int, worn: float, spot: float, random: np.random.Generator) -> Frame:
    """A motor that has used this share of its life. The spot's radius is a share of the frame's height."""
    down, across = np.mgrid[:rows, :columns] / rows + random.normal(0, 0.01, (2, 1, 1))
    body = 1 / (1 + np.exp(np.minimum(50, 25 * (np.hypot((down - 0.5) / 0.3, (across - 0.6) / 0.42) - 1))))
    bearing = np.exp(-(np.hypot(down - 0.5, across - 0.92) / spot) ** 2)
    celsius = random.normal(20, 3) + random.uniform(16, 24) * body + 35 * worn ** 3 * bearing
    return np.asarray(celsius + random.normal(0, 0.1, (rows, columns)))


def write_rounds(folder: Path, motors: dict[str, tuple[datetime.datetime, float, float]],
                 random: np.random.Generator) -> None:
    """Each motor has the date of its first round, its life in days, and the days for which it is watched."""
    shots = sorted((start + datetime.timedelta(days=day, hours=random.uniform(0, 6)), name, (day + 7) / life)
                   for name, (start, life, watched) in motors.items() for day in range(0, int(watched) - 7, 7))
    for count, (taken, name, worn) in enumerate(shots, 457):
        (folder / name).mkdir(parents=True, exist_ok=True)
        jpeg = radiometric_jpeg(motor(60, 80, worn, 0.06, random), taken)
        (folder / name / f"FLIR{count:04}.jpg").write_bytes(jpeg)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="gets history/, lives.csv and today/")
    folder = parser.parse_args().folder
    random = np.random.default_rng(1)
    start, today = datetime.datetime(2023, 1, 2, 8), datetime.datetime(2024, 6, 3, 8)
    lives = {f"motor{number:02}": round(random.lognormal(5.2, 0.3)) for number in range(1, 31)}
    write_rounds(folder / "history", {name: (start, life, life) for name, life in lives.items()}, random)
    (folder / "lives.csv").write_text("asset,life (days)\n" + "".join(f"{name},{lives[name]}\n" for name in lives))
    in_service = {"fan": (150, 140), "mixer": (260, 140), "pump": (210, 175), "saw": (190, 63)}
    write_rounds(folder / "today", {name: (today - datetime.timedelta(days=age - 7), life, age + 1)
                                    for name, (life, age) in in_service.items()}, random)


if __name__ == "__main__":
    main()
