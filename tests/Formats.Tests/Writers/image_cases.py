"""TIFF stacks, and JPEG and BMP pictures."""
import json
import struct

import numpy as np
import tifffile
from PIL import Image

from cases import FLEET, GREY, OUT, STREAM, case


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
