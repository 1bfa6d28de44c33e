"""Archives, and valid files that are not supported."""
import bz2
import gzip
import io
import shutil
import tarfile
import zipfile

import h5py
import numpy as np
import scipy.io
import tifffile
from PIL import Image

from cases import CASES, FLEET, GREY, OUT, STREAM, case, hdf5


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
    hdf5(add("records.h5", "array of numbers"), np.zeros((3, 2), "i4,f8"))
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
