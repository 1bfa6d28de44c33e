"""Saves small files that declare their values, stack channels, nest deeply, are packed, or are not supported.

Usage: write_cases.py FOLDER. Writes FOLDER/cases.json: each file's options, and its right frames or its refusal.
"""
import bz2
import gzip
import io
import json
import shutil
import struct
import sys
import tarfile
import zipfile
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import tifffile
from PIL import Image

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


def with_code(frames, code):
    """A copy with one value, and one whole frame, set to the code."""
    copy = np.array(frames, float)
    copy[..., 1, 2, 3] = code
    copy[..., 4, :, :] = code
    return copy


def hdf5(path, data, attributes=(), version="earliest", **settings):
    with h5py.File(path, "w", libver=version) as file:
        file.create_dataset("t", data=data, **settings).attrs.update(attributes)


def declared():
    def add(name, frames, *words, **options):
        return case("declared", name, frames, *words, **options)

    gaps = with_code(FLEET, np.nan)
    packed = with_code(FLEET, -32767).astype(">i2")
    packing = {"_FillValue": np.int16(-32767), "scale_factor": 0.25, "add_offset": -25.0}
    crowded = {**packing, **{f"note{i}": "x" * 50 * i for i in range(20)}, "large": np.zeros(900)}
    hdf5(add("packed.h5", gaps * 0.25 - 25, "-32767 means no reading", "0.25 x the stored value - 25"), packed, packing)
    hdf5(add("packed-crowded.h5", gaps * 0.25 - 25), packed, crowded, "latest", chunks=(1, 2, 5, 7))
    hdf5(add("packed-stored-code.h5", gaps * 2, missingValues="-32767"), packed, {"scale_factor": [2]})
    hdf5(add("missing.h5", gaps), with_code(FLEET, -999.9).astype("f4"), {"missing_value": [-1, -999.9]})
    hdf5(add("missing-text.h5", gaps), with_code(FLEET, -99), {"missing_value": "-99"})
    unsigned = {"_Unsigned": "true", "_FillValue": np.int8(-1)}
    hdf5(add("unsigned.h5", gaps + 100), with_code(FLEET + 100, 255).astype("u1").view("i1"), unsigned)
    holed = FLEET.copy()
    holed[0, 1, 2, 3] = 0
    hdf5(add("zero-fill.h5", holed), holed, fillvalue=0)
    for name, settings in [("chunks", {"chunks": (1, 1, 5, 7)}), ("halves", {"chunks": (2, 4, 3, 7)}), ("whole", {})]:
        with h5py.File(add(f"unwritten-{name}.h5", np.where(np.arange(6)[:, None, None] < 3, FLEET, np.nan)), "w") as f:
            f.create_dataset("t", FLEET.shape, "f4", fillvalue=-9999, **settings)[:, :3] = FLEET[:, :3]

    stream, coded = with_code(STREAM, np.nan), with_code(STREAM, 9999)
    no_data = (42113, "s", 0, "9999", False)
    items = '<Item name="OFFSET" sample="0" role="offset">-3</Item>'
    items += '<Item name="SCALE" sample="0" role="scale">0.5</Item>'
    scaling = (42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>", False)
    tifffile.imwrite(add("no-data.tif", stream, "9999 means no"), coded.astype("f4"), extratags=[no_data], **GREY)
    tifffile.imwrite(add("gdal.tif", stream / 2 - 3), coded.astype("u2"), extratags=[no_data, scaling], **GREY)
    line = {"cf": 0, "c0": -273.0, "c1": 0.5}
    tifffile.imwrite(add("calibrated.tif", STREAM / 2 - 273), STREAM.astype("u2"), imagej=True, metadata=line)
    tifffile.imwrite(add("curved.tif", STREAM, "not applied"), STREAM.astype("u2"), imagej=True, metadata={"cf": 3})

    named = {"missingValues": "bad,-999.9,9999"}
    np.save(add("code.npy", gaps, **named), with_code(FLEET, -999.9).astype("f4"))
    np.save(add("code-fortran.npy", gaps, **named), np.asfortranarray(with_code(FLEET, 9999).astype("i2")))
    np.savez(add("code.npz", gaps, **named), **{f"unit{i}": x for i, x in enumerate(with_code(FLEET, 9999))})
    folder = add("code-png", stream, **named) / "unit1"
    folder.mkdir(parents=True)
    for number, frame in enumerate(coded, 1):
        Image.fromarray(frame.astype("u2")).save(folder / f"{number}.png")


def stacks():
    def add(name, frames, *words, **options):
        return case("stacks", name, frames, *words, **options)

    words = STREAM.astype("u2")
    for code, name, settings in [
        ("u2", "plain", {}),
        ("i2", "predictor", {"compression": "zlib", "predictor": True, "rowsperstrip": 2}),
        ("f8", "tiles", {"compression": "zlib", "tile": (16, 16)}),
    ]:
        path = add(f"big-{name}.tif", STREAM)
        tifffile.imwrite(path, STREAM.astype(code), bigtiff=True, byteorder=">", **settings, **GREY)
    tifffile.imwrite(add("one-directory.tif", STREAM), words, truncate=True, **GREY)
    path = add("one-directory-fleet.tif", FLEET[1:], select="2-3")
    tifffile.imwrite(path, FLEET, truncate=True, bigtiff=True, **GREY)
    tifffile.imwrite(add("one-directory-imagej.tif", STREAM), words, imagej=True, truncate=True, byteorder=">")
    cut = (OUT / "one-directory-imagej.tif").read_bytes()[:-100]
    add("one-directory-cut.tif", None, "cut off").write_bytes(cut)
    grey = np.repeat(STREAM[:3, ..., None], 3, -1).astype("u1")
    tifffile.imwrite(add("one-directory-colour.tif", STREAM[:3]), grey, imagej=True, truncate=True)
    note = json.dumps({"recording": {"shape": [600, 5, 7]}})
    tifffile.imwrite(add("part.tif", STREAM), words, description=note, metadata=None, **GREY)
    tifffile.imwrite(add("fleet-with-notes.tif", FLEET), FLEET, metadata={"site": "north"}, **GREY)
    with tifffile.TiffWriter(add("thumbnail.tif", STREAM)) as file:
        file.write(words[0, :2, :2], subfiletype=1, metadata=None)
        file.write(words, metadata=None, **GREY)

    both = np.stack([words, words + 1000], 1)
    for writer, orders in [("imagej", "TCYX ZCYX TZYX"), ("ome", "TCYX CTYX"), ("own", "TCYX TYXC CTYX")]:
        for axes in orders.split():
            order = {"ZCYX": "TCYX", "TZYX": "TCYX"}.get(axes, axes)
            path = add(f"{writer}-{axes}.tif", both.reshape(6, 10, 7), "2 channels", "--channels")
            data = both.transpose(["TCYX".index(letter) for letter in order])
            flavour = {"imagej": writer == "imagej", "ome": writer == "ome"}
            tifffile.imwrite(path, data, **flavour, metadata={"axes": axes}, **GREY)
            add(path.name, both[:, 1], channels="2")
    add("imagej-TCYX.tif", None, "channels 1-2", channels="3")
    add("imagej-TCYX.tif", both, axes="assets,frames,rows,columns")
    tifffile.imwrite(add("one-time.tif", words[3], channels="4"), words, imagej=True, metadata={"axes": "CYX"})
    tifffile.imwrite(add("one-directory-channels.tif", words, channels="1"), both, imagej=True, truncate=True)
    for layout, data in [("contig", both.transpose(0, 2, 3, 1)), ("separate", both)]:
        path = add(f"samples-{layout}.tif", both.reshape(6, 10, 7))
        tifffile.imwrite(path, data, planarconfig=layout, metadata=None, **GREY)
    colour = np.repeat(np.stack([STREAM, STREAM + 9], 1)[..., None], 3, -1).astype("u1")
    path = add("colour-channels.tif", STREAM + 9, "False colour", channels="2")
    tifffile.imwrite(path, colour, imagej=True, metadata={"axes": "TZYXS"})


def pictures():
    def add(name, frames, *words, **options):
        return case("pictures", name, frames, *words, **options)

    def brightness(path):
        return np.asarray(Image.open(path).convert("RGB")) @ [0.299, 0.587, 0.114]

    rows, columns = np.mgrid[:21, :35]
    colour = Image.fromarray(np.dstack([60 + 3 * rows, 70 + 2 * columns, 90 + rows + columns]).astype("u1"))
    for mode in ["1", "L", "P", "RGB", "RGBA"]:
        colour.convert(mode).save(OUT / f"{mode}.bmp")
        add(f"{mode}.bmp", brightness(OUT / f"{mode}.bmp"), tolerance=1e-9)
    flipped = bytearray((OUT / "L.bmp").read_bytes())
    flipped[22:26] = struct.pack("<i", -21)
    add("top-down.bmp", brightness(OUT / "L.bmp")[::-1], tolerance=1e-9).write_bytes(flipped)
    for name, mode, settings in [
        ("grey.jpg", "L", {}),
        ("colour.jpg", "RGB", {}),
        ("progressive.jpg", "RGB", {"progressive": True, "subsampling": 0}),
        ("jpeg.tif", "RGB", {"compression": "jpeg"}),
        ("jpeg-ycbcr.tif", "YCbCr", {"compression": "jpeg"}),
        ("fax.tif", "1", {"compression": "group4"}),
    ]:
        colour.convert(mode).save(OUT / name, **settings)
        add(name, brightness(OUT / name) / (255 if mode == "1" else 1), tolerance=1e-9 if mode == "1" else 1.01)
    jpeg = (OUT / "colour.jpg").read_bytes()
    flir = jpeg[:2] + b"\xff\xe1\x00\x0aFLIR\x00\x01\x00\x00" + jpeg[2:]
    add("flir.jpg", brightness(OUT / "colour.jpg"), "not the temperatures", "False", tolerance=1.01).write_bytes(flir)
    add("cut.jpg", None, "cut off").write_bytes(jpeg[:-30])
    for suffix in ["bmp", "JPG"]:
        flat = 10.0 * np.arange(1, 7).reshape(2, 3, 1, 1) * np.ones((8, 9))
        root = add(f"fleet-{suffix}", flat)
        for asset, frame in np.ndindex(2, 3):
            (root / f"unit{asset}").mkdir(parents=True, exist_ok=True)
            picture = Image.fromarray(flat[asset, frame].astype("u1"))
            picture.save(root / f"unit{asset}" / f"IR_{frame + 1}.{suffix}", quality=100)
        (root / "machines.csv").write_text("unit0,3\nunit1,4\n")


def structs(*items):
    array = np.zeros(len(items), dtype=[(key, object) for key in items[0]])
    for position, item in enumerate(items):
        array[position] = tuple(item.values())
    return array


def nested():
    def save(name, variables, frames, *words, kind="structs", **options):
        scipy.io.savemat(case(kind, name, frames, *words, **options), variables, do_compression=len(CASES) % 2 == 0)

    def cycles(frames):
        """Every other cycle has other fields, as where charges and impedance tests alternate."""
        return structs(*(
            {"time": [2008, 4, 2, i, 8, 17.9], "data": {"V": x, "I": -x} if i % 2 == 0 else {"Re": 0.1}}
            for i, x in enumerate(frames)
        ))

    odd = np.where(np.arange(6)[:, None, None] % 2 == 0, FLEET, np.nan)
    rigs = {"rigs": structs(*({"id": 7, "runs": structs(*({"ir": {"T": x}} for x in frames))} for frames in FLEET))}
    save("rigs.mat", rigs, FLEET, "rigs.runs.ir.T")
    for path in ["rigs.runs.ir.T", "rigs(:).runs(:).ir.T", "ir.T", "T"]:
        case("structs", "rigs.mat", FLEET, variable=path)
    case("structs", "rigs.mat", FLEET[1], variable="rigs(2).runs.ir.T")
    case("structs", "rigs.mat", None, "nothing named", "rigs.runs.ir.T", variable="rigs.runs.ir.X")
    save("cell.mat", {"B5": {"cycle": cycles(STREAM)}}, odd[0], variable="B5.cycle.data.V")
    case("structs", "cell.mat", None, "several arrays", "B5.cycle.data.V", "B5.cycle.data.I")
    case("structs", "cells", odd, variable="cycle.data.V").mkdir()
    for asset, frames in enumerate(FLEET):
        scipy.io.savemat(OUT / "cells" / f"B{asset}.mat", {f"B{asset}": {"cycle": cycles(frames)}})
    numbered = {
        f"Cell{asset}": {f"cyc{i + 1:04}": {"charge": {"v": x, "q": -x}} for i, x in enumerate(frames)}
        for asset, frames in enumerate(FLEET)
    }
    save("numbered.mat", numbered, FLEET, variable="*.*.charge.v")

    readings = STREAM[:, :1, 0]
    dates = {
        "rows": np.array([[2024, 1, 31, hour, 0, 0.5] for hour in range(6)]),
        "days": 739282 + np.arange(6.0)[:, None] / 24,
        "seconds": 1.7e9 + 60 * np.arange(6.0)[:, None],
    }
    for name, values in dates.items():
        save(f"dates-{name}.mat", {"a": values, "b": readings}, readings, "taken from b", kind="dates")
        save(f"only-{name}.mat", {"a": values, "note": "x"}, None, "only dates", "--var", kind="dates")
        case("dates", f"only-{name}.mat", values, variable="a")
    pressures = 7.3e5 + readings
    save("pressures.mat", {"p": pressures}, pressures, kind="dates")
    with h5py.File(case("dates", "dates.h5", readings), "w") as file:
        file["x"] = readings
        file.create_dataset("when", data=readings).attrs["units"] = "hours since 2024-01-01"


def links():
    hdf5(OUT / "outside.h5", FLEET)
    (OUT / "outside.raw").write_bytes(FLEET.tobytes())
    for name, target in [("absolute", str(OUT / "outside.h5")), ("climbing", "../outside.h5")]:
        with h5py.File(case("links", f"inner/{name}.h5", None, "out of this folder"), "w") as file:
            file["x"] = h5py.ExternalLink(target, "/t")
        with h5py.File(case("links", f"inner/{name}-raw.h5", None, "not in its folder"), "w") as file:
            file.create_dataset("x", FLEET.shape, "f8", external=[(target[:-2] + "raw", 0, FLEET.nbytes)])
        with h5py.File(case("links", f"inner/{name}-virtual.h5", None, "not in its folder"), "w") as file:
            layout = h5py.VirtualLayout(FLEET.shape, "f8")
            layout[:] = h5py.VirtualSource(target, "t", FLEET.shape)
            file.create_virtual_dataset("x", layout)
    with h5py.File(case("links", "moved.h5", FLEET), "w") as file:
        file["x"] = h5py.ExternalLink("/another/machine/outside.h5", "/t")
    with h5py.File(case("links", "virtual.h5", FLEET[::-1]), "w", libver="latest") as file:
        layout = h5py.VirtualLayout(FLEET.shape, "f8")
        for asset in range(3):
            layout[asset] = h5py.VirtualSource("outside.h5", "t", FLEET.shape)[2 - asset]
        file.create_virtual_dataset("x", layout)
    for version in ["earliest", "latest"]:
        with h5py.File(case("links", f"circles-{version}.h5", FLEET), "w", libver=version) as file:
            file["rig/x"] = FLEET
            file["rig/top"] = file["/"]
            file["self"] = h5py.SoftLink("/self")


def archives():
    def add(name, frames=FLEET, *words):
        return case("archives", name, frames, *words)

    tree = OUT / "tree"
    for asset, frame in np.ndindex(3, 6):
        (tree / f"unit{asset}").mkdir(parents=True, exist_ok=True)
        np.save(tree / f"unit{asset}" / f"f{frame + 1}.npy", FLEET[asset, frame])
    for name, kind in [("tree.zip", "zip"), ("tree.tar", "tar"), ("tree.tar.gz", "gztar")]:
        shutil.make_archive(OUT / "tree", kind, OUT, "tree")
        add(name)
    shutil.make_archive(OUT / "contents", "zip", tree)
    add("contents.zip")
    for asset in range(3):
        shutil.make_archive(OUT / "zip-per-asset" / f"unit{asset}", "zip", tree, f"unit{asset}")
    add("zip-per-asset")
    whole = (OUT / "outside.h5").read_bytes()
    add("pieces.h5.gz").write_bytes(gzip.compress(whole[:999]) + gzip.compress(whole[999:]))
    add("padded.h5.gz").write_bytes(gzip.compress(whole) + bytes(700))
    with zipfile.ZipFile(add("mac.zip"), "w", zipfile.ZIP_DEFLATED) as file:
        for name in ["fleet.h5", "__MACOSX/._fleet.h5", "README.txt"]:
            file.writestr(name, whole if name == "fleet.h5" else "x")
    with zipfile.ZipFile(OUT / "linked.zip", "w") as file:
        file.write(OUT / "moved.h5", "moved.h5")
        file.write(OUT / "outside.h5", "outside.h5")
    CASES.append({**CASES[-1], "path": "linked.zip/moved.h5"})
    with tarfile.open(add("link.tar", None, "unit3.npy", "it is a link"), "w") as file:
        for asset in range(3):
            file.add(tree / f"unit{asset}" / "f1.npy", f"unit{asset}.npy")
        link = tarfile.TarInfo("unit3.npy")
        link.type, link.linkname = tarfile.SYMTYPE, str(tree / "unit0" / "f1.npy")
        file.addfile(link)
    for name, layout in [("gnu.tar", tarfile.GNU_FORMAT), ("pax.tar", tarfile.PAX_FORMAT)]:
        with tarfile.open(add(name), "w", format=layout) as file:
            file.add(OUT / "outside.h5", "a very long name " * 9 + ".h5")
    add("cut.tar", None, "cut off").write_bytes((OUT / "tree.tar").read_bytes()[:6656])


def unsupported():
    def add(name, *words):
        return case("unsupported", name, None, name, *words)

    with h5py.File(add("blosc.h5", "32001", "h5repack"), "w") as file:
        data = file.create_dataset("x", (2, 3), "u1", chunks=(2, 3), compression=32001, allow_unknown_filter=True)
        data.id.write_direct_chunk((0, 0), b"packed")
    hdf5(add("long.h5", "float64"), FLEET.astype(np.longdouble))
    hdf5(add("records.h5", "array of numbers"), np.zeros(3, "i4,f8"))
    with h5py.File(add("blank.h5", "past the limit"), "w") as file:
        file.create_dataset("x", (900, 900, 90, 90), "f4", chunks=(1, 1, 90, 90))
    tifffile.imwrite(add("complex.tif", "32-bit floats"), STREAM.astype("c8"), **GREY)
    tifffile.imwrite(add("lzma.tif", "LZW"), STREAM.astype("u1"), compression="lzma", **GREY)
    tifffile.imwrite(add("volume.tif"), STREAM.astype("u1"), volumetric=True, tile=(2, 16, 16), **GREY)
    picture = Image.fromarray(STREAM[0].astype("u1"))
    picture.convert("CMYK").save(add("cmyk.tif", "grey or RGB"))
    picture.convert("CMYK").save(add("cmyk.jpg", "TIFF or PNG"))
    picture.save(add("moving.png"), save_all=True, append_images=[picture.rotate(180)])
    picture.save(add("picture.gif"))
    scipy.io.savemat(add("complex.mat", "real()"), {"x": STREAM * 1j})
    with scipy.io.netcdf_file(add("classic.nc", "nccopy"), "w") as file:
        file.createDimension("x", 2)
    with open(add("two.npy", "savez"), "wb") as file:
        np.save(file, STREAM)
        np.save(file, STREAM)
    add("table.csv.bz2", "Unpack it").write_bytes(bz2.compress(b"1,2\n"))
    with zipfile.ZipFile(add("lzma.zip", "Deflate"), "w", zipfile.ZIP_LZMA) as file:
        file.writestr("table.csv", "1,2\n")
    locked = io.BytesIO()
    with zipfile.ZipFile(locked, "w") as file:
        file.writestr("table.csv", "1,2\n")
        file.filelist[0].flag_bits |= 1
    add("locked.zip", "password").write_bytes(locked.getvalue())


def fuzz_seeds():
    """Small HDF5 files with many structures in them, for the fuzz run to damage."""
    small = STREAM[:, :2, :3].astype("i2")
    with h5py.File(OUT / "every-index.h5", "w", libver="latest") as file:
        for number, limits in enumerate([(6, 3, 3), (6, None, 3), (None, None, 3)]):
            file.create_dataset(f"x{number}", data=small, maxshape=limits, chunks=(1, 1, 1))
        layout = h5py.VirtualLayout((6, 2, 3), "i2")
        layout[::2] = h5py.VirtualSource(".", "x0", small.shape)[:3]
        file.create_virtual_dataset("virtual", layout)
        file.update({f"link{number}": h5py.SoftLink("/one") for number in range(9)}, one=1)
    with h5py.File(OUT / "every-filter.h5", "w") as file:
        file.create_dataset("offset", data=small, scaleoffset=0)
        file.create_dataset("decimals", data=small / 4, scaleoffset=2)
        file.create_dataset("lzf", data=np.repeat(small, 4, 2), compression="lzf", shuffle=True)
        stored, settings = h5py.h5t.STD_I16LE.copy(), h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        stored.set_precision(12)
        stored.commit(file.id, b"type")
        settings.set_filter(h5py.h5z.FILTER_NBIT, h5py.h5z.FLAG_OPTIONAL)
        file.create_dataset("n-bit", data=small, dtype=file["type"], chunks=(3, 2, 3), dcpl=settings)


for write in [declared, stacks, pictures, nested, links, archives, unsupported, fuzz_seeds]:
    write()
(OUT / "cases.json").write_text(json.dumps(CASES))
