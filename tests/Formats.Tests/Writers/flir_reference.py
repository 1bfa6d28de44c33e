"""Saves the temperatures of each FLIR file in a folder as NAME.npy, from the counts and constants that ExifTool finds.

Usage: flir_reference.py EXIFTOOL FOLDER OUT
"""
import base64
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image


def celsius(tags):
    image = Image.open(io.BytesIO(base64.b64decode(tags["RawThermalImage"].removeprefix("base64:"))))
    counts = np.asarray(image).astype("u2")
    if tags["RawThermalImageType"] == "PNG":
        counts = counts.byteswap()
    tags = {name: float(value) for name, value in tags.items() if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", str(value))}

    def black_body(degrees):
        curve = np.exp(tags["PlanckB"] / (degrees + 273.15)) - tags["PlanckF"]
        return tags["PlanckR1"] / (tags["PlanckR2"] * curve) - tags["PlanckO"]

    air = tags["AtmosphericTemperature"]
    water = tags["RelativeHumidity"] * np.exp(np.polyval([6.8455e-7, -2.7816e-4, 0.06939, 1.5587], air))
    first, second = (np.exp(-tags["ObjectDistance"] ** 0.5 * (
        tags[f"AtmosphericTransAlpha{n}"] + tags[f"AtmosphericTransBeta{n}"] * water ** 0.5)) for n in (1, 2))
    tau = tags["AtmosphericTransX"] * first + (1 - tags["AtmosphericTransX"]) * second
    window, emissivity = tags["IRWindowTransmission"], tags["Emissivity"]

    # From the camera back to the object: the window, the air, and the reflection.
    signal = (counts - (1 - window) * black_body(tags["IRWindowTemperature"])) / window
    signal = (signal - (1 - tau) * black_body(air)) / tau
    signal = (signal - (1 - emissivity) * black_body(tags["ReflectedApparentTemperature"])) / emissivity
    ratio = tags["PlanckR1"] / (tags["PlanckR2"] * (signal + tags["PlanckO"]))
    return tags["PlanckB"] / np.log(ratio + tags["PlanckF"]) - 273.15


exiftool, folder, out = sys.argv[1:]
listing = subprocess.run([exiftool, "-q", "-j", "-n", "-b", "-FLIR:all", *map(str, Path(folder).iterdir())],
                         capture_output=True, check=False).stdout
for found in json.loads(listing):
    if "RawThermalImage" in found:
        np.save(Path(out, Path(found["SourceFile"]).name + ".npy"), celsius(found))
