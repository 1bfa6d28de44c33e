"""Saves arrays in many HDF5 layouts with h5py, and beside each file an .npz of what h5py reads from it.

Usage: write_hdf5_layouts.py FOLDER.
"""
import itertools
import sys
from pathlib import Path

import h5py
import numpy as np
from h5py import h5d, h5f, h5p, h5s, h5t, h5z

OUT = Path(sys.argv[1])
RANDOM = np.random.default_rng(0)
SHAPE = (4, 6, 3, 5)
TYPES = ["i1", "u1", "<i2", ">i2", "<u2", "<i4", ">u4", "<i8", ">i8", "<f2", "<f4", ">f4", "<f8", ">f8"]
FILTERS = [
    {},
    {"compression": "gzip"},
    {"compression": "lzf"},
    {"fletcher32": True},
    {"compression": "gzip", "shuffle": True, "fletcher32": True},
    {"compression": "lzf", "shuffle": True},
]


def values(shape, code, top=120):
    return RANDOM.integers(1, top, shape).astype(code)


def pick(items):
    return items[RANDOM.integers(len(items))]


def room(file):
    """Every axis full, with spare room, or unlimited, in every combination."""
    for number, kinds in enumerate(itertools.product(range(3), repeat=len(SHAPE))):
        limits = [(length, 2 * length + 1, None)[kind] for length, kind in zip(SHAPE, kinds)]
        for variant, chunks in enumerate([(1, 1, 3, 5), tuple(int(RANDOM.integers(1, n + 1)) for n in SHAPE)]):
            data = values(SHAPE, pick(TYPES))
            file.create_dataset(f"room{number}-{variant}", data=data, maxshape=limits, chunks=chunks, **pick(FILTERS))


def logs(file):
    """Datasets that grow a frame at a time, have holes, or shrink."""
    for axis, (number, filters) in itertools.product(range(3), enumerate(FILTERS[:2])):
        shape = [3, 4, 2]
        limits = [None if other == axis else 2 * length for other, length in enumerate(shape)]
        log = file.create_dataset(f"log{axis}-{number}", shape, "f4", maxshape=limits, chunks=(1, 2, 2), **filters)
        for length in range(1, 90):
            log.resize(length, axis)
            if length % 7:
                log[(slice(None),) * axis + (length - 1,)] = length
        log.resize(80, axis)
    file.create_dataset("never-chunked", (3, 4), "i2", chunks=(2, 2))
    file.create_dataset("never-contiguous", (3, 4), "f8")
    file.create_dataset("empty", (0, 4), "f8", maxshape=(None, 4))
    file["scalar"] = 2.5


def many_chunks(file):
    """Enough chunks for trees of several levels, and for arrays in pages of which some are never written."""
    for name, limits in [("fixed", (60, 90)), ("extensible", (None, 90)), ("tree", (None, None))]:
        for number, filters in enumerate(FILTERS[:2]):
            data = file.create_dataset(f"{name}{number}", (50, 70), "u1", maxshape=limits, chunks=(1, 1), **filters)
            data[:10] = values((10, 70), "u1")
            data[24:] = values((26, 70), "u1")
    far = file.create_dataset("far", (300_000,), "u2", maxshape=(None,), chunks=(1,))
    for start in [0, 3000, 131_000, 135_000, 140_300, 299_900]:
        far[start:start + 100] = values(100, "u2")


def filters(file):
    for number, settings in enumerate(FILTERS):
        # Noise does not shrink, so an optional filter is skipped for those chunks and not for the others.
        data = RANDOM.integers(0, 2**32, (6, 64), dtype="u4")
        data[::2] = 7
        file.create_dataset(f"skipped{number}", data=data, chunks=(1, 64), **settings)
        file.create_dataset(f"single{number}", data=data[1], chunks=(64,), **settings)
    for code in ["i1", "<u2", ">i2", "<i4", "<u8"]:
        for bits in [0, 7, 8 * np.dtype(code).itemsize]:
            data = values(SHAPE, code) - (0 if "u" in code else 50)
            file.create_dataset(f"offset{code}-{bits}", data=data.astype(code), chunks=(3, 4, 2, 5), scaleoffset=bits)
    file.create_dataset("offset-wide", data=RANDOM.integers(-30000, 30000, 99).astype(">i2"), scaleoffset=0)
    file.create_dataset("offset-constant", data=np.full(9, 5, "i4"), scaleoffset=0)
    for code in ["<f4", ">f4", "<f8"]:
        data = RANDOM.uniform(-40, 900, SHAPE).astype(code)
        file.create_dataset(f"decimals{code}", data=data, chunks=(3, 4, 2, 5), scaleoffset=2, compression="gzip")


def low_level(file, name, data, stored=None, configure=lambda settings: None, limits=None):
    settings = h5p.create(h5p.DATASET_CREATE)
    configure(settings)
    space = h5s.create_simple(data.shape, limits)
    dataset = h5d.create(file.id, name.encode(), stored or h5t.py_create(data.dtype), space, dcpl=settings)
    dataset.write(h5s.ALL, h5s.ALL, data)


def bit_fields(file):
    def n_bit(settings):
        settings.set_chunk((3, 4, 2, 5))
        settings.set_filter(h5z.FILTER_NBIT, h5z.FLAG_OPTIONAL)

    bases = {"u2": h5t.STD_U16LE, "i2": h5t.STD_I16BE, "i4": h5t.STD_I32LE, "u8": h5t.STD_U64BE}
    for (name, base), (bits, offset) in itertools.product(bases.items(), [(12, 0), (12, 4), (14, 1), (9, 7)]):
        stored = base.copy()
        stored.set_precision(bits)
        stored.set_offset(offset)
        stored.set_pad(h5t.PAD_ONE, h5t.PAD_ONE)
        data = values(SHAPE, "i8", 250) - (0 if name[0] == "u" else 125)
        low_level(file, f"bits-{name}-{bits}-{offset}", data, stored)
        low_level(file, f"nbit-{name}-{bits}-{offset}", data, stored, n_bit)
    three_bytes = h5t.STD_I32LE.copy()
    three_bytes.set_size(3)
    low_level(file, "three-bytes", values(SHAPE, "i8", 2**23) - 2**22, three_bytes)
    low_level(file, "nbit-whole", values(SHAPE, "u2"), configure=n_bit)


def storage(file):
    def early(settings):
        settings.set_chunk((3, 4, 2, 2))
        settings.set_alloc_time(h5d.ALLOC_TIME_EARLY)

    low_level(file, "compact", values(SHAPE, "f4"), configure=lambda settings: settings.set_layout(h5d.COMPACT))
    low_level(file, "implicit", values(SHAPE, "i2"), configure=early)
    low_level(file, "implicit-room", values(SHAPE, "i2"), configure=early, limits=(7, 13, 5, 9))
    file["type"] = np.dtype(">f4")
    file.create_dataset("named-type", data=values(SHAPE, "f4"), dtype=file["type"])
    file["yes-no"] = values(SHAPE, "u1") > 60
    raw = str(Path(file.filename).with_suffix(".raw"))
    file.create_dataset("external", data=values(SHAPE, "i2"), external=[(raw, 600, 100), (raw, 1000, h5f.UNLIMITED)])


def links(file):
    for tracked in [False, True]:
        group = file.create_group(f"crowd{int(tracked)}", track_order=tracked)
        for number in range(300):
            group[f"member with a long name, number {number}"] = number
    group["soft"] = h5py.SoftLink("/compact")
    group["relative"] = h5py.SoftLink("soft")
    other = Path(file.filename).with_suffix(".part")
    with h5py.File(other, "w") as part:
        part.create_dataset("deep/x", data=values(SHAPE, "f8"), chunks=(1, 2, 3, 5), maxshape=(9, 9, 9, 9))
    file["elsewhere"] = h5py.ExternalLink(other.name, "/deep/x")
    layout = h5py.VirtualLayout((9, 6, 3, 5), "f8")
    layout[0:8:2] = h5py.VirtualSource(other.name, "deep/x", SHAPE)
    layout[1:4:2, :, 1:] = h5py.VirtualSource(".", "implicit", SHAPE)[2:, :, :2]
    file.create_virtual_dataset("virtual", layout)


def arrays_in(group, prefix=""):
    for name, item in group.items():
        if isinstance(item, h5py.Group):
            yield from arrays_in(item, f"{prefix}{name}/")
        elif isinstance(item, h5py.Dataset):
            # The library converts the values itself, whatever bits they are stored in.
            array = np.zeros(item.shape, "f8" if item.id.get_type().get_class() != h5t.ENUM else "?")
            if array.size:
                item.id.read(h5s.ALL, h5s.ALL, array)
            yield prefix + name, array.astype("f8")


def create(path, version, small_addresses):
    creation, access = h5p.create(h5p.FILE_CREATE), h5p.create(h5p.FILE_ACCESS)
    access.set_libver_bounds(version, h5f.LIBVER_LATEST)
    if small_addresses:
        creation.set_sizes(4, 4)
        creation.set_userblock(1024)
    return h5py.File(h5f.create(bytes(path), h5f.ACC_TRUNC, fcpl=creation, fapl=access))


for label, version, small, parts in [
    ("earliest", h5f.LIBVER_EARLIEST, False, [room, logs, many_chunks, filters, bit_fields, storage, links]),
    ("v18", h5f.LIBVER_V18, False, [room, logs, filters, storage, links]),
    ("latest", h5f.LIBVER_LATEST, False, [room, logs, many_chunks, filters, bit_fields, storage, links]),
    ("earliest-small", h5f.LIBVER_EARLIEST, True, [filters, bit_fields]),
    ("latest-small", h5f.LIBVER_LATEST, True, [filters, bit_fields]),
]:
    with create(OUT / f"{label}.h5", version, small) as file:
        for part in parts:
            part(file)
    with h5py.File(OUT / f"{label}.h5") as file:
        np.savez(OUT / f"{label}.npz", **dict(arrays_in(file)))
