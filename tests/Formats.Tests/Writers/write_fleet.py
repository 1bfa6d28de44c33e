"""Saves one small fleet in every form that GridCV reads, with writers that share no code with it.

Usage: write_fleet.py FOLDER. Writes FOLDER/forms.json: the fleet's frames, and each form's path and options.
"""
import datetime
import json
import struct
import sys
import zlib
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import scipy.io
import tifffile
from PIL import Image

OUT = Path(sys.argv[1])
FORMS = []

# Assets x frames x rows x columns, all of different lengths so that no two axes can be confused unnoticed.
# The values fit every number type, and a frame of zeros is a missing one.
ZEROED = np.random.default_rng(0).integers(1, 120, size=(11, 6, 5, 7)).astype(float)
for gap in [(0, 2), (1, 0), (1, slice(4, None)), (4, slice(3, None)), (9, slice(1, 4)), (10, 5)]:
    ZEROED[gap] = 0
OBSERVED = ZEROED.any(axis=(2, 3))
FLEET = np.where(OBSERVED[:, :, None, None], ZEROED, np.nan)
LIVES = 50.5 + 3 * np.arange(len(FLEET))
ASSETS = range(len(FLEET))


def form(name, **options):
    FORMS.append({"path": name, "options": options})
    return OUT / name


def stream(asset, source=FLEET):
    """An asset's frames up to its last observed one."""
    return source[asset, : np.flatnonzero(OBSERVED[asset])[-1] + 1]


def cells(items):
    array = np.empty(len(items), dtype=object)
    for position, item in enumerate(items):
        array[position] = item
    return array


def frame_cells(asset):
    return cells([frame if seen else np.zeros((0, 0)) for frame, seen in zip(stream(asset), OBSERVED[asset])])


def file_per_asset(name, suffix, write, source=FLEET, **options):
    folder = form(name, **options)
    folder.mkdir()
    for asset in ASSETS:
        write(folder / f"unit{asset + 1}{suffix}", stream(asset, source))


def file_per_frame(name, suffix, write, first=1):
    root = form(name)
    for asset in ASSETS:
        folder = root / f"unit{asset + 1}"
        folder.mkdir(parents=True)
        for frame in np.flatnonzero(OBSERVED[asset]):
            write(folder / f"cam2_u{asset + 1}_{frame + first:03}_v1{suffix}", FLEET[asset, frame])
    (root / "unit2" / "Thumbs.db").write_bytes(b"\xd0\xcf\x11\xe0")
    (root / "unit3" / "notes.txt").write_text("Lens cleaned on 3 May.\n")
    (root / ".DS_Store").write_bytes(b"\0\0\0\1Bud1")


def numpy_forms():
    for code in ["<f8", ">f8", "<f4", ">f4", "<f2", ">f2", np.longdouble]:
        suffix = "-big" if code == str(code) and code[0] == ">" else ""
        np.save(form(f"{np.dtype(code).name}{suffix}.npy"), FLEET.astype(code))
    for code in ["i1", "u1", "<i2", ">i2", "<u2", ">u2", "<i4", ">u4", ">i8", "<u8"]:
        np.save(form(f"{np.dtype(code).name}{'-big' if code[0] == '>' else ''}.npy"), ZEROED.astype(code))
    np.save(form("fortran.npy"), np.asfortranarray(FLEET))
    np.save(form("frames-first.npy", axes="frames,assets,columns,rows"), FLEET.transpose(1, 0, 3, 2).copy())
    np.save(form("frames-last.npy", axes="assets,rows,columns,frames"), FLEET.transpose(0, 2, 3, 1).copy())
    np.save(form("one-colour.npy"), FLEET[..., None])
    with open(form("version3.npy"), "wb") as file:
        np.lib.format.write_array(file, FLEET, version=(3, 0))
    np.savez(form("stored.npz"), X=FLEET, y=LIVES)
    np.savez_compressed(form("compressed.npz", variable="train"), train=np.asfortranarray(FLEET), test=FLEET[:2])
    np.savez(form("member-per-asset.npz"), lives=LIVES, **{f"unit{asset + 1}": stream(asset) for asset in ASSETS})
    file_per_asset("npy-per-asset", ".npy", np.save)
    file_per_frame("npy-per-frame", ".npy", np.save, first=0)


def matlab_forms():
    matlab = FLEET.transpose(2, 3, 1, 0)
    streams = [stream(asset).transpose(1, 2, 0) for asset in ASSETS]
    structs = np.array(list(zip(streams, LIVES)), dtype=[("frames", object), ("life", object)])
    grid = np.array([cells([f if seen else np.zeros((0, 0)) for f, seen in zip(FLEET[a], OBSERVED[a])])
                     for a in ASSETS])
    for suffix, compress in [("", False), ("-compressed", True)]:
        for name, variables in {
            "array": {"X": matlab, "y": LIVES, "note": "heat"},
            "struct": {"rig": {"label": "A", "run": {"X": matlab.astype("f4")}}},
            "streams": {"X": cells(streams)},
            "cells": {"X": cells([frame_cells(asset) for asset in ASSETS]), "y": LIVES},
            "structs": {"rigs": structs},
            "cell-grid": {"X": grid},
        }.items():
            scipy.io.savemat(form(f"{name}{suffix}.mat"), variables, do_compression=compress)
    for code in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]:
        scipy.io.savemat(form(f"class-{code}.mat"), {"X": ZEROED.transpose(2, 3, 1, 0).astype(code)})
    scipy.io.savemat(form("numpy-order.mat", axes="assets,frames,rows,columns"), {"X": FLEET}, do_compression=True)
    file_per_asset("mat-per-asset", ".mat",
                   lambda path, frames: scipy.io.savemat(path, {"T": frames.transpose(1, 2, 0)}))
    file_per_frame("mat4-per-frame", ".mat",
                   lambda path, frame: scipy.io.savemat(path, {"T": frame, "t": 1.0}, format="4"))
    save_mat73(form("array-v73.mat"), X=matlab, y=LIVES[None])
    save_mat73(form("streams-v73.mat"), X=cells(streams))
    save_mat73(form("cells-v73.mat"), X=cells([frame_cells(asset) for asset in ASSETS]))


def save_mat73(path, **variables):
    """MATLAB's layout: reversed axes, cells as references into #refs#, an empty array as its shape."""

    def add(group, name, value):
        if value.dtype == object:
            items = [add(refs, f"{name}_{i}", item).ref for i, item in enumerate(value)]
            dataset = group.create_dataset(name, data=np.array(items, dtype=h5py.ref_dtype)[:, None])
        elif value.size == 0:
            dataset = group.create_dataset(name, data=np.array(value.shape, dtype="u8"))
            dataset.attrs["MATLAB_empty"] = np.uint8(1)
        else:
            dataset = group.create_dataset(name, data=value.T, compression="gzip")
        dataset.attrs["MATLAB_class"] = np.bytes_("cell" if value.dtype == object else "double")
        return dataset

    with h5py.File(path, "w", userblock_size=512) as file:
        refs = file.create_group("#refs#")
        for name, value in variables.items():
            add(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def hdf5_forms():
    for name, values, settings in [
        ("plain", FLEET, {}),
        ("big-endian", FLEET.astype(">f4"), {}),
        ("big-endian-chunks", ZEROED.astype(">i2"), {"chunks": (3, 2, 5, 4)}),
        ("half", FLEET.astype("f2"), {}),
        ("gzip", FLEET, {"compression": "gzip", "shuffle": True, "fletcher32": True, "chunks": (4, 4, 3, 3)}),
        ("lzf", ZEROED.astype("u2"), {"compression": "lzf"}),
        ("growing", FLEET, {"maxshape": (None, 6, 5, 7)}),
    ]:
        for version in ["earliest", "latest"]:
            with h5py.File(form(f"{name}-{version}.h5"), "w", libver=version) as file:
                file.create_dataset("rig/frames", data=values, **settings)
                file["rig/lives"] = LIVES
                file["operator"] = "night shift"
    with h5py.File(form("unwritten-chunks.h5"), "w") as file:
        dataset = file.create_dataset("X", FLEET.shape, "f8", chunks=(1, 1, 5, 7), fillvalue=np.nan)
        for asset, frame in np.argwhere(OBSERVED):
            dataset[asset, frame] = FLEET[asset, frame]
    with h5py.File(form("dataset-per-asset.h5"), "w") as file:
        for asset in ASSETS:
            file[f"fleet/unit{asset + 1}"] = stream(asset)
    with h5py.File(form("dataset-per-frame.h5"), "w") as file:
        for asset, frame in np.argwhere(OBSERVED):
            file[f"unit{asset + 1}/frame{frame + 1}"] = FLEET[asset, frame]
    with h5py.File(form("group-per-asset.h5"), "w") as file:
        for asset in ASSETS:
            file[f"unit{asset + 1}/frames"] = stream(asset)
            file[f"unit{asset + 1}/life"] = LIVES[asset]


def save_interlaced_png(path, frame):
    """Pillow writes no interlaced files."""

    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    passes = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]
    parts = [frame.astype(">u2")[top::down, left::across] for top, left, down, across in passes]
    rows = b"".join(b"\0" + row.tobytes() for part in parts if part.size for row in part)
    header = struct.pack(">IIBBBBB", frame.shape[1], frame.shape[0], 16, 0, 0, 0, 1)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)
    assert (np.array(Image.open(path)) == frame).all()


def image_forms():
    def pages(code, **settings):
        return lambda path, frames: tifffile.imwrite(path, frames.astype(code), **settings)

    def picture(code, mode=None, **settings):
        def save(path, frame):
            image = Image.fromarray(frame.astype(code))
            image.convert(mode or image.mode).save(path, **settings)

        return save

    grey = {"photometric": "minisblack"}
    file_per_asset("tiff-8", ".tif", pages("u1", **grey), ZEROED)
    file_per_asset("tiff-16-deflate", ".tif",
                   pages("u2", compression="zlib", predictor=True, rowsperstrip=2, **grey), ZEROED)
    file_per_asset("tiff-signed-big-endian", ".tif", pages("i2", byteorder=">", **grey), ZEROED)
    file_per_asset("tiff-8-as-it-comes", ".tif", pages("u1"), ZEROED)
    file_per_asset("tiff-float-as-it-comes", ".tiff", pages("f4"))
    file_per_asset("tiff-double-big-endian", ".tif", pages("f8", byteorder=">", **grey))
    file_per_asset("tiff-tiled-bigtiff", ".tif", pages("f4", tile=(16, 16), bigtiff=True, compression="zlib", **grey))
    file_per_asset("tiff-imagej", ".tif", pages("f4", imagej=True))
    tifffile.imwrite(form("fleet.tif"), FLEET.astype("f4"), **grey)
    file_per_frame("tiff-lzw", ".tif", picture("u2", compression="tiff_lzw"))
    file_per_frame("tiff-packbits", ".TIF", picture("u1", compression="packbits"))
    file_per_frame("tiff-float-predictor", ".tif", picture("f4", compression="tiff_adobe_deflate", tiffinfo={317: 3}))
    file_per_frame("tiff-rgb", ".tif", picture("u1", "RGB"))
    for mode in ["L", "LA", "P", "RGB", "RGBA"]:
        file_per_frame(f"png-{mode}", ".png", picture("u1", mode))
    file_per_frame("png-16", ".png", picture("u2"))
    file_per_frame("png-interlaced", ".png", save_interlaced_png)


def camera_forms():
    def text(layout, encoding="utf-8", newline="\r\n"):
        return lambda path, frame: path.write_bytes((newline.join(layout(frame)) + newline).encode(encoding))

    def rows(frame, separator, style="{:.2f}", mark="."):
        return [separator.join(style.format(value).replace(".", mark) for value in row) for row in frame]

    def infratec(separator):
        head = ["[Settings]", "Version=3", "ImageWidth=7", "ImageHeight=5", "ShotRange=-40,0;120,0", "TempUnit=°C",
                "", "[Data]"]
        return lambda frame: head + [row + separator for row in rows(frame, separator, "{:.3f}", ",")]

    def fluke(frame):
        index = "," + ",".join(str(column + 1) for column in range(frame.shape[1])) + ","
        body = [f"{number},{row}," for number, row in enumerate(rows(frame, ",", "{:.1f}"), 1)]
        return [r"C:\Users\Public\IR_00012.IS2", "", "All temperatures in °C.", "", index, *body]

    def flir(separator, *head):
        return lambda frame: [*head, *rows(frame, separator, "{:.6e}")]

    def flir_tools(frame):
        body = [("Frame 1," if i == 0 else ",") + row for i, row in enumerate(rows(frame, ","))]
        return ["File:,IR_0001.jpg", "", *body]

    def testo(path, frame):
        book = openpyxl.Workbook()
        book.active["A1"], book.active["A2"], book.active["B2"] = "testo 885", "Emissivity", 0.95
        for (row, column), value in np.ndenumerate(frame):
            book.active.cell(row + 5, column + 2, value)
        book.save(path)

    file_per_frame("infratec-semicolons", ".asc", text(infratec(";"), "cp1252"))
    file_per_frame("infratec-tabs", ".txt", text(infratec("\t"), "cp1252"))
    file_per_frame("fluke", ".txt", text(fluke, "utf-16"))
    file_per_frame("flir-tabs", ".csv", text(flir("\t"), "utf-8-sig"))
    settings = ["Filename = a,b.seq", "Time = 12:01:02.5", "FrameNumber = 3", ""]
    file_per_frame("flir-settings", ".csv", text(flir(",", *settings), "utf-8-sig"))
    file_per_frame("flir-tools", ".csv", text(flir_tools))
    file_per_frame("optris-semicolons", ".csv",
                   text(lambda frame: [row + ";" for row in rows(frame, ";", "{:.1f}", ",")]))
    file_per_frame("optris-size", ".dat", text(lambda frame: ["7;5", *rows(frame, ";")]))
    file_per_frame("optris-size-blanks", ".dat",
                   text(lambda frame: ["7 5", *rows(frame, " ", "{:7.1f}", ",")], newline="\n"))
    file_per_frame("savetxt", ".txt", lambda path, frame: np.savetxt(path, frame, header="camera 2, 5 rows"))
    file_per_frame("testo", ".xlsx", testo)


def workbooks():
    """The fleet as a table of 35 channels, below a title and beside a margin, with its lives on a second sheet."""
    channels = [f"s{number}" for number in range(35)]
    for name, header, when in [
        ("cycles.xlsx", ["Cycle"], lambda frame: [frame + 1]),
        ("dates.xlsx", ["Date"], lambda frame: [datetime.date(2024, 2, 27) + datetime.timedelta(frame)]),
        ("clock.xlsx", ["Date", "Time"], lambda frame: [datetime.date(2024, 2, 27), datetime.time(frame, 30)]),
    ]:
        book = openpyxl.Workbook()
        for row in [["Rig 7"], [], [None, "Unit", *header, *channels]]:
            book.active.append(row)
        for asset, frame in np.ndindex(OBSERVED.shape):
            readings = FLEET[asset, frame].ravel().tolist() if OBSERVED[asset, frame] else []
            book.active.append([None, asset + 1, *when(frame), *readings])
        lives = book.create_sheet("Lives")
        for row in [["ID", "TTF", "Censored"], *([asset + 1, LIVES[asset], asset == 2] for asset in reversed(ASSETS))]:
            lives.append(row)
        book.save(OUT / name)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(OUT / "far-corner.xlsx")


numpy_forms()
matlab_forms()
hdf5_forms()
image_forms()
camera_forms()
workbooks()
np.savez(OUT / "pickled.npz", X=cells([stream(asset) for asset in ASSETS]), y=LIVES)
truth = [
    {"numbers": (np.flatnonzero(seen) + 1).tolist(), "values": frames[seen].ravel().tolist()}
    for frames, seen in zip(FLEET, OBSERVED)
]
(OUT / "forms.json").write_text(json.dumps({"assets": truth, "lives": LIVES.tolist(), "forms": FORMS}))
