#!/usr/bin/python3
"""Measures sweeps of large thermal frames and of raw vibration, both simulated. It needs NumPy and Pillow."""
import shutil
import wave
from pathlib import Path

import numpy as np

from camera_card import motor, radiometric_jpeg
from harness import Bench, main, spread

RATE = 25600


def memory(bench: Bench) -> None:
    """A default sweep of radiometric JPEGs of 640 x 480, with a hot spot a few pixels wide."""
    # The frames are hard links to 200 files, so that 20,000 of them take 125 MB of disk.
    random = np.random.default_rng(1)
    stages, looks = 50, 4
    pool = bench.folder / "pool"
    pool.mkdir()
    for stage in range(stages):
        for look in range(looks):
            frame = motor(480, 640, (stage + 1) / stages, 2 / 480, random)
            (pool / f"{stage}-{look}.jpg").write_bytes(radiometric_jpeg(frame, None))

    print("Frames  Assets  Wall s  CPU s  Peak MB")
    for frames in (2000, 20000):
        fleet = bench.folder / "fleet"
        lengths = random.integers(25, 50, frames // 100)
        lives = [*lengths, *(100 - lengths)]
        for asset, life in enumerate(lives):
            (fleet / f"motor{asset}").mkdir(parents=True)
            for number in range(1, life + 1):
                source = pool / f"{(stages * number - 1) // life}-{random.integers(looks)}.jpg"
                (fleet / f"motor{asset}" / f"frame{number}.jpg").hardlink_to(source)
        sweep = bench.sweep(fleet, "--lives", "last-frame")
        done = sweep.run
        print(f"{frames:6}  {len(lives):6}  {done.seconds:6.1f}  {done.cpu_seconds:5.1f}  {done.peak_bytes / 1e6:7.0f}")
        shutil.rmtree(fleet)
    shutil.rmtree(pool)


def write_bearings(folder: Path, assets: int, random: np.random.Generator) -> Path:
    """A WAV file for each snapshot. The shaft's speed changes between them, and the tones and the noise follow it."""
    time = np.arange(4096) / RATE
    lives = np.round(random.lognormal(3.7, 0.35, assets)).astype(int)
    for asset, life in enumerate(lives):
        (folder / f"bearing{asset}").mkdir(parents=True)
        gain, severity = random.lognormal(0, 0.15, 2)
        for number in range(1, life + 1):
            shaft = random.uniform(20, 40)
            tones = [(1, 1), (2, 0.4), (23, 0.5), (57.3, 0.8 * severity * (number / life) ** 3)]
            samples = sum(size * np.sin(2 * np.pi * (order * shaft * time + random.random())) for order, size in tones)
            samples = gain * shaft / 30 * (samples + random.normal(0, 0.5, time.size))
            with wave.open(str(folder / f"bearing{asset}" / f"snapshot{number}.wav"), "wb") as file:
                file.setparams((1, 2, RATE, 0, "NONE", ""))
                file.writeframes((2000 * samples).astype("<i2").tobytes())
    return folder


def vibration(bench: Bench) -> None:
    """A fault tone at 57.3 times the shaft's speed grows, while that speed varies from 20 to 40 Hz."""
    results = []
    for seed in bench.seeds:
        random = np.random.default_rng(seed)
        train, test = (write_bearings(bench.folder / part, 40, random) for part in ("train", "test"))
        sweep = bench.sweep(train, "--lives", "last-frame")
        results.append(bench.evaluate(sweep, test, "--lives", "last-frame", "--score-at", "0.5,0.7,0.9"))
        shutil.rmtree(train)
        shutil.rmtree(test)
    print("Median error of the life", spread([result["medianError"] for result in results], 3))
    print("From the age alone      ", spread([result["ageOnly"]["medianError"] for result in results], 3))
    print("Clearly better in", sum(result["beatsAgeAlone"] for result in results), "of", len(results))


if __name__ == "__main__":
    main(__doc__, [memory, vibration])
