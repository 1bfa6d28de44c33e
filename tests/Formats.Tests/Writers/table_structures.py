"""Tables in HDF5: those of pandas, records, and vectors of one length."""
import h5py
import numpy as np
import pandas as pd

from structures import CHANNELS, DATES, FRAMES, NAMES, OUT, READINGS, case, folder, shown, table


def pandas_tables():
    def add(name, right=shown(READINGS), *words, channels=CHANNELS, **options):
        return case("pandas", name, right, *words, channels=channels, **options)

    dated = table("time", DATES)
    zoned = dated.assign(time=dated.time.dt.tz_localize("Asia/Tokyo"))
    frames = {
        "plain": table(), "dated": dated, "zoned": zoned, "indexed": table().set_index(["unit", "cycle"]),
        "by-date": dated.set_index("time"), "by-zone": zoned.set_index("time"), "by-name": table().set_index("unit"),
        "shuffled": table().sample(frac=1, random_state=1),
    }
    for form in ["fixed", "table"]:
        for name, frame in frames.items():
            frame.to_hdf(add(f"{form}-{name}.h5"), key="df", format=form)
        table().to_hdf(add(f"{form}-zlib.h5"), key="plant/readings", format=form, complevel=5, complib="zlib")
        flags = (READINGS[..., 0] > 60).astype(float)
        path = add(f"{form}-flags.h5", shown(np.dstack([READINGS, flags])), channels=CHANNELS + ["hot"])
        table().assign(hot=flags.ravel() > 0).to_hdf(path, key="df", format=form)
        path = add(f"{form}-keys.h5", shown(READINGS[1:], NAMES[1:]), "is taken as an asset")
        for name, rows in table().iloc[5:].groupby("unit"):
            rows.drop(columns="unit").to_hdf(path, key=name, format=form)
        path = add(f"{form}-two.h5", None, "several tables", "test, train", "--var")
        table().to_hdf(path, key="train", format=form)
        table().iloc[:5].to_hdf(path, key="test", format=form)
        add(path.name, shown(READINGS[:1]), variable="test")
    table().to_hdf(add("columns.h5"), key="df", format="table", data_columns=True)
    table().astype({"unit": "category"}).to_hdf(add("categories.h5"), key="df", format="table")
    table().iloc[:7].to_hdf(add("appended.h5"), key="df", format="table")
    table().iloc[7:].to_hdf(OUT / "appended.h5", key="df", append=True)
    table().assign(z=1j).astype({"z": object}).to_hdf(add("objects.h5", None, "Parquet"), key="df")
    table().iloc[:0].to_hdf(add("empty.h5", None, "no rows"), key="df")
    pd.DataFrame(FRAMES[0, 0]).to_hdf(add("image.h5", shown(FRAMES[:1, :1], "1", [1]), channels=None), key="df")
    pd.DataFrame({"unit": NAMES[::-1], "life": [30.0, 20, 10]}).to_hdf(OUT / "lives.h5", key="df")
    add("pandas-files")
    add("pandas-folders")
    for name, rows in table().groupby("unit"):
        rows.drop(columns="unit").to_hdf(folder("pandas-files") / f"{name}.h5", key="df")
        rows.drop(columns="unit").to_hdf(folder(f"pandas-folders/{name}") / "readings.h5", key="df")


def records():
    def add(name, right=shown(READINGS), *words, channels=CHANNELS, **options):
        return case("records", name, right, *words, channels=channels, **options)

    rows = list(table().itertuples(index=False, name=None))
    text = h5py.string_dtype()
    for version in ["earliest", "latest"]:
        with h5py.File(add(f"records-{version}.h5"), "w", libver=version) as file:
            kind = np.dtype([("unit", text), ("cycle", ">u2"), ("temp", "f2"), ("vib", "i8")], align=True)
            file.create_dataset("readings", data=np.array(rows, kind), chunks=(4,), compression="gzip", shuffle=True)
        path = add(f"nested-{version}.h5", shown(READINGS), '"image" is left out', channels=["axis.x", "band.1"])
        with h5py.File(path, "w", libver=version) as file:
            kind = [("unit", "S12"), ("cycle", "i4"), ("axis", [("x", "f8")])]
            kind += [("image", "u1", (2, 2)), ("band", "f4", (1,))]
            file["rig/log"] = np.array([(unit.encode(), time, (x,), 0, y) for unit, time, x, y in rows], kind)
    serials = [2 ** 53 + 1 + i for i in range(3)]
    with h5py.File(add("serials.h5", shown(READINGS, serials)), "w") as file:
        file["x"] = table().assign(unit=np.repeat(serials, 5)).to_records(index=False)
    with h5py.File(add("vectors.h5"), "w") as file:
        file.update({name: np.array(cells, text if name == "unit" else float) for name, cells in table().items()})
    with h5py.File(add("unnamed.h5", None, "f0, f1", "--time-column"), "w") as file:
        file["x"] = np.zeros(3, "i4,f8")
    with h5py.File(add("wide.h5", None, "limit of 16,384 columns"), "w") as file:
        file["x"] = np.zeros(2, [("time", "i4"), ("a", "u1", (9000,)), ("b", "u1", (9000,))])
    with h5py.File(add("blank.h5", None, "past the limit"), "w") as file:
        file.create_dataset("x", (50_000_000,), [("time", "i4"), ("x", "f8")], chunks=(1000,))
    with h5py.File(add("beside-frames.h5", shown(FRAMES, "123", range(1, 6)), channels=None), "w") as file:
        file.update(frames=FRAMES, log=np.zeros(3, [("time", "i4"), ("x", "f8")]))
    add("beside-frames.h5", None, "--time-column is for a sensor table", timeColumn="time")
