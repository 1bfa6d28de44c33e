"""Files that declare their values, nest deeply or link to others."""
import h5py
import numpy as np
import scipy.io
import tifffile
from PIL import Image

from cases import CASES, FLEET, GREY, OUT, STREAM, case, hdf5


def with_code(frames, code):
    """A copy with one value, and one whole frame, set to the code."""
    copy = np.array(frames, float)
    copy[..., 1, 2, 3] = code
    copy[..., 4, :, :] = code
    return copy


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
