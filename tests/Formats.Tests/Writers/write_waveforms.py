"""Writes one fleet of waveforms in many forms, and in expected.npy what SciPy measures of them.

The fleet has 2 assets, 3 snapshots, 2 sensors and 600 samples at 8,000 Hz. The samples are multiples of 1/128, which
every form holds exactly. A form whose name starts with "one" has only the first sensor.
"""
import struct
import sys
import wave
from pathlib import Path

import h5py
import numpy as np
from scipy import io, signal, stats
from scipy.io import wavfile

ROOT = Path(sys.argv[1])
RATE, SEGMENT = 8000, 256
TIME = np.arange(600) / RATE
RANDOM = np.random.default_rng(1)
FLEET = 0.3 * np.sin(2 * np.pi * RANDOM.uniform(200, 3000, (2, 3, 2, 1)) * TIME)
FLEET = np.round(128 * (FLEET + RANDOM.normal(0.02, 0.1, FLEET.shape))) / 128


def measures(samples):
    hertz, density = signal.welch(samples, RATE, nperseg=SEGMENT)
    edges = [0, *(1000 * 2 ** (step / 2) for step in range(-7, 4)), np.inf]
    bands = [density[(low <= hertz) & (hertz < high)].sum() * hertz[1] for low, high in zip(edges, edges[1:])]
    peak = abs(samples - samples.mean()).max()
    return [*10 * np.log10(bands), samples.std(), peak, peak / samples.std(), stats.kurtosis(samples, fisher=False),
            stats.skew(samples), samples.mean()]


def place(name):
    (ROOT / name).parent.mkdir(parents=True, exist_ok=True)
    return ROOT / name


def per_frame(form, extension, write):
    for asset, frame in np.ndindex(2, 3):
        write(place(f"{form}/{asset + 1}/snap{frame + 1}.{extension}"), FLEET[asset, frame].T)


def per_asset(form, extension, write):
    for asset in range(2):
        write(place(f"{form}/{asset + 1}.{extension}"), FLEET[asset])


def text(header, *clocks, delimiter=","):
    return lambda path, samples: np.savetxt(
        path, np.c_[(*clocks, samples)], "%.9g", delimiter, header=header, comments="")


def stamped(path, samples):
    rows = (f"2024-03-01 08:00:{time:09.6f};{x};{y}\n".replace(".", ",").replace(":00,", ":00.")
            for time, (x, y) in zip(TIME, samples))
    path.write_text("Recorder;R7\nGain;2\n\nStamp;x;y\n;g;g\n" + "".join(rows))


def wav24(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 3, RATE, 0, "NONE", ""))
        file.writeframes(np.ascontiguousarray(samples * 2 ** 23, "<i4").view("u1").reshape(-1, 4)[:, :3].tobytes())


def extensible(path, samples):
    data = samples.astype("<f4").tobytes()
    guid = bytes.fromhex("0300000000001000800000aa00389b71")
    body = (b"WAVEfmt " + struct.pack("<I2H2I4HI", 40, 0xFFFE, 2, RATE, 8 * RATE, 8, 32, 22, 32, 3) + guid
            + b"LIST" + struct.pack("<I", 5) + b"INFO\0\0" + b"data" + struct.pack("<I", len(data)) + data)
    path.write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)


def cells(items):
    array = np.empty(len(items), object)
    for at, item in enumerate(items):
        array[at] = item
    return array


np.save(place("expected.npy"), np.apply_along_axis(measures, 3, FLEET))

# These state their rate.
per_frame("rated/wav8", "wav", lambda path, x: wavfile.write(path, RATE, (128 * x + 128).astype("u1")))
per_frame("rated/wav16", "wav", lambda path, x: wavfile.write(path, RATE, (2 ** 15 * x).astype("i2")))
per_frame("rated/wav24", "wav", wav24)
per_frame("rated/wav32", "wav", lambda path, x: wavfile.write(path, RATE, (2 ** 31 * x).astype("i4")))
per_frame("rated/wav-double", "wav", lambda path, x: wavfile.write(path, RATE, x))
per_frame("rated/wav-extensible", "wav", extensible)
per_frame("rated/seconds", "csv", text("time,x,y", TIME))
per_frame("rated/bare-seconds", "txt", text("", 5 + TIME, delimiter="\t"))
per_frame("rated/milliseconds", "csv", text("n,Time (ms),x,y", np.arange(600), 1000 * TIME))
per_frame("rated/stamps", "csv", stamped)
per_frame("rated/mat-fs", "mat", lambda path, x: io.savemat(path, {"x": x[:, :1], "y": x[:, 1:], "Fs": RATE}))
per_frame("rated/npz-time", "npz", lambda path, x: np.savez(path, t=TIME, ch1=x[:, 0], ch2=x[:, 1]))
per_frame("rated/one-mat-struct", "mat", lambda path, x: io.savemat(path, {"bearing": {"gs": x[:, 0], "sr": RATE}}))

# These do not. The split clock passes a full minute.
CLOCK = 59.96 + TIME
per_frame("bare/text", "txt", text("", delimiter=" "))
per_frame("bare/pandas", "csv", text(",0,1", np.arange(600)))
per_frame("bare/split-clock", "csv", text("", 0 * TIME + 9, 39 + CLOCK // 60, CLOCK % 60 // 1, CLOCK % 1 * 1e6 // 1))
per_frame("bare/npy", "npy", np.save)
per_frame("bare/npy-rows", "npy", lambda path, x: np.save(path, x.T))
per_frame("bare/one-column", "csv", lambda path, x: text("acc")(path, x[:, 0]))
per_frame("bare/mat-own-names", "mat", lambda path, x: io.savemat(
    path, {f"X{path.stem[-1]}_DE_time": x[:, :1], f"X{path.stem[-1]}_FE_time": x[:, 1:], "RPM": 1797}))
per_asset("bare/asset-npy", "npy", np.save)
per_asset("bare/asset-samples-first", "npy", lambda path, x: np.save(path, x.transpose(0, 2, 1)))
per_asset("bare/asset-mat", "mat", lambda path, x: io.savemat(path, {"horizontal": x[:, 0], "vertical": x[:, 1]}))
per_asset("bare/one-asset-rows", "npy", lambda path, x: np.save(path, x[:, 0]))
per_asset("bare/one-asset-text", "csv", lambda path, x: text("")(path, x[:, 0]))
per_asset("headed/one-asset-text", "csv", lambda path, x: text(
    ",".join(["hours", *(f"s{n}" for n in range(600))]), [10, 20, 30])(path, x[:, 0]))
np.save(place("bare/fleet.npy"), FLEET)
np.save(place("bare/fleet-fortran.npy"), np.asfortranarray(FLEET))
np.save(place("bare/one-fleet.npy"), FLEET[:, :, 0])
np.savez_compressed(place("bare/one-members.npz"), unit1=FLEET[0, :, 0], unit2=FLEET[1, :, 0])
io.savemat(place("bare/fleet.mat"), {"data": FLEET.T})
io.savemat(place("bare/cells.mat"), {"data": cells([cells([frame.T for frame in asset]) for asset in FLEET])})
with h5py.File(place("bare/groups.h5"), "w") as h5:
    for number, stream in enumerate(FLEET, 1):
        h5[f"unit{number}/x"], h5[f"unit{number}/y"] = stream[:, 0], stream[:, 1]
