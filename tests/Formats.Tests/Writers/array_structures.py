"""Arrays with dimensions, coordinates, valid ranges or several series."""
import h5py
import netCDF4
import numpy as np
import tifffile
import xarray as xr

from structures import CASES, CHANNELS, DATES, DAYS, FRAMES, NAMES, OUT, READINGS, case, folder, shown, table


def dimensions():
    def add(name, right=shown(FRAMES), *words, **options):
        return case("netCDF", name, right, *words, **options)

    def array(values=FRAMES, dims=("unit", "time", "y", "x"), names=NAMES, times=DATES):
        return xr.DataArray(values, dims=dims, coords={dims[0]: names, dims[1]: times}, name="T")

    for order in ["unit time y x", "time unit y x", "y x time unit", "time y unit x"]:
        array().transpose(*order.split()).to_netcdf(add(f"{order}.nc", shown(FRAMES), "its dimensions are"))
    add("time unit y x.nc", axes="frames,assets,rows,columns")
    add("time unit y x.nc", shown(FRAMES[1:], NAMES[1:], 24 * DAYS), select="2-3", timeUnit="hours")
    add("time unit y x.nc", None, "--layout table is for a sensor table", layout="table")
    array().expand_dims("band", 2).to_netcdf(add("band.nc"), unlimited_dims=["time"])
    array().isel(time=[4, 0, 2, 1, 3]).to_netcdf(add("unsorted.nc"))
    array(dims=("rig", "when", "j", "i")).transpose("when", "rig", "j", "i").to_netcdf(add("own-names.nc"))
    array(dims=("a", "km", "c", "d"), times=10 * DAYS).to_netcdf(
        add("named.nc", shown(FRAMES, ages=10 * DAYS), assetColumn="a", timeColumn="km"))
    array(names=[name.encode() for name in NAMES]).to_netcdf(add("letters.nc"))
    array(times=DAYS * np.timedelta64(6, "h")).to_netcdf(add("ages.nc", shown(FRAMES, ages=6 * DAYS)))
    array(times=range(5)).to_netcdf(add("counted.nc", shown(FRAMES, ages=range(1, 6))))
    others = {"when": ("frame", DATES), "label": ("unit", NAMES)}
    xr.DataArray(FRAMES, dims=("unit", "frame", "y", "x"), coords=others, name="T").to_netcdf(add("auxiliary.nc"))
    late = FRAMES.copy()
    late[1, :2] = np.nan
    array(late).to_netcdf(add("late.nc", shown(late, ages=[DAYS, DAYS - 2, DAYS])))
    close = np.concatenate([FRAMES - 1, FRAMES[:, :1] + 1], 1)
    close[:, 1:5] += 1
    times = np.append(DATES, DATES[0] + np.timedelta64(1, "h"))
    array(close, times=times).to_netcdf(add("close.nc", shown(FRAMES), "averaged", timeUnit="days", timeStep=1))
    array(times=DATES[[0, 1, 1, 3, 4]]).to_netcdf(add("same-time.nc", None, "time of frame 3"))
    add("same-time.nc", shown(FRAMES, ages=range(1, 6)), timeColumn="none")
    array(times=list("abcde")).to_netcdf(add("frame-names.nc", shown(FRAMES, ages=range(1, 6))))
    array(times=("time", DAYS, {"units": "hours since the overhaul"})).to_netcdf(add("since.nc"))
    array(names=["a", "b", "a"]).to_netcdf(add("same-name.nc", None, '"a" twice'))
    xr.DataArray(FRAMES, dims=("time", "y", "x", "band"), name="T").to_netcdf(add("bands.nc", None, "time, y, x, band"))
    add("nc-files")
    add("nc-folders")
    for name, stream in zip(NAMES, array()):
        stream.transpose("y", "x", "time").to_netcdf(folder("nc-files") / f"{name}.nc")
        stream.to_netcdf(folder(f"nc-folders/{name}") / "frames.nc")
    origins = ["days since 1-1-1 0:0:0", "minutes since 2024-01-01T09:00:00+09:00", "s since 1970-01-01"]
    for i, units in enumerate(origins):
        with netCDF4.Dataset(case("origins", f"origin{i}.nc", shown(FRAMES[:1], "1")), "w") as file:
            for name, length in {"t": None, "y": 2, "x": 4}.items():
                file.createDimension(name, length)
            time = file.createVariable("t", "f8", ["t"])
            time.units = units
            time[:] = netCDF4.date2num(DATES.astype("M8[s]").tolist(), units, "standard")
            file.createVariable("T", "i2", ["t", "y", "x"])[:] = FRAMES[0]
    with h5py.File(add("labels.h5", shown(FRAMES, "123", range(1, 6))), "w") as file:
        file["T"] = FRAMES.transpose(1, 2, 3, 0)
        for axis, label in zip(file["T"].dims, ["frame", "row", "column", "asset"]):
            axis.label = label

    coords = {"unit": NAMES, "time": DATES}
    series = xr.Dataset({name: (("unit", "time"), READINGS[..., i]) for i, name in enumerate(CHANNELS)}, coords)
    series.assign(life=("unit", [10, 20, 30]), vib=series.vib.T).isel(unit=[2, 0, 1]).to_netcdf(
        add("series.nc", shown(READINGS), channels=CHANNELS))
    add("series.nc", shown(READINGS[..., 1:]), channels=["vib"], variable="vib")
    series.where(~np.isnan(late[..., 0, 0])).to_netcdf(
        add("padded.nc", shown(late[..., 0], ages=[DAYS, DAYS - 2, DAYS]), channels=CHANNELS))
    series.to_array("sensor", name="x").to_netcdf(add("sensors.nc", shown(READINGS), channels=CHANNELS))
    table().to_xarray().to_netcdf(add("rows.nc", shown(READINGS), channels=CHANNELS))


def ranges():
    """The right values are those that netCDF4 does not mask."""
    for name, kind, attributes in [
        ("range", "f8", {"valid_range": [10.0, 100.0]}),
        ("least", "f4", {"valid_min": np.float32(30)}),
        ("greatest", "i2", {"valid_max": np.int16(90)}),
        ("packed", "i2", {"valid_range": np.int16([10, 100]), "scale_factor": 0.5, "add_offset": 3.0}),
    ]:
        with netCDF4.Dataset(OUT / f"{name}.nc", "w") as file:
            for axis, length in zip("abcd", FRAMES.shape):
                file.createDimension(axis, length)
            variable = file.createVariable("T", kind, list("abcd"))
            variable[:] = FRAMES
            variable.setncatts(attributes)
        with netCDF4.Dataset(OUT / f"{name}.nc") as file:
            right = file["T"][:].astype(float).filled(np.nan)
        case("ranges", f"{name}.nc", shown(right, "123", range(1, 6)), "means no reading")
    with h5py.File(case("ranges", "unpacked.h5", shown(right, "123", range(1, 6))), "w") as file:
        file.create_dataset("T", data=FRAMES, dtype="i2").attrs.update({**attributes, "valid_range": [8.0, 53.0]})


def ordinary():
    def add(name, right=shown(FRAMES, "123", range(1, 6)), *words, **options):
        return case("ordinary", name, right, *words, **options)

    with h5py.File(add("ambient.h5"), "w") as file:
        file.create_dataset("T", data=FRAMES, fillvalue=FRAMES[FRAMES < 90][0])
        file["life"] = [6.0, 7, 8]
        file.create_dataset("failed", data=[1, 1, 0], fillvalue=1)
    with h5py.File(add("audio.h5"), "w") as file:
        file["T"] = FRAMES
        file.create_dataset("audio", (3_000_000_000,), "i2", chunks=(65536,))
    add("audio.h5", None, "audio", "past the limit", variable="audio")
    with h5py.File(add("huge.h5", None, "past the limit"), "w") as file:
        file["thumbnail"] = FRAMES[0, 0]
        file.create_dataset("T", (9000, 9000, 90, 90), "f4", chunks=(1, 1, 90, 90))
    for name, settings in [("whole", {}), ("chunks", {"chunks": (2, 2), "compression": "gzip", "shuffle": True})]:
        with h5py.File(add(f"array-type-{name}.h5"), "w", libver="latest" if settings else "earliest") as file:
            file.create_dataset("T", (3, 5), np.dtype((">f4", (2, 4))), **settings)[...] = FRAMES
    for size in [8192, 1 << 20]:
        with h5py.File(case("user block", f"block{size}.h5", CASES[-1]["shown"]), "w", userblock_size=size) as file:
            file["T"] = FRAMES


def series():
    def save(name, right, streams, *words, names=NAMES, **options):
        with tifffile.TiffWriter(case("series", name, right, *words, **options), ome=True) as file:
            for stream, own in zip(streams, names):
                axes = "TYX"[-stream.ndim:] if stream.ndim < 4 else "TCYX"
                file.write(stream.astype("u2"), photometric="minisblack", metadata={"axes": axes, "Name": own})

    ages = range(1, 6)
    short = FRAMES.copy()
    short[1, 3:] = np.nan
    save("rigs.ome.tif", shown(short, "abc", ages), [FRAMES[0], FRAMES[1, :3], FRAMES[2]], "series", names="abc")
    case("series", "rigs.ome.tif", shown(FRAMES[2:], ["rigs.ome"], ages), variable="c")
    case("series", "rigs.ome.tif", None, "a, b, c", variable="d")
    save("channels.ome.tif", shown(FRAMES, "123", ages), FRAMES.reshape(3, 5, 2, 2, 2), names="xxx")
    save("pictures.ome.tif", shown(FRAMES[:1], ["pictures.ome"], ages), FRAMES[0], names="abcde")
    save("sizes.ome.tif", None, [FRAMES[0], FRAMES[1, :, :, :2]], "one size", names="ab")
    images = "".join(
        f'<Image Name="{name}"><Pixels DimensionOrder="XYZCT" SizeX="4" SizeY="2" SizeZ="1" SizeC="1" SizeT="5">'
        + "".join(f'<TiffData FirstT="{time}" IFD="{3 * time + asset}"/>' for time in range(5)) + "</Pixels></Image>"
        for asset, name in enumerate(NAMES))
    tifffile.imwrite(
        case("series", "in-turn.ome.tif", shown(FRAMES, ages=ages)), FRAMES.transpose(1, 0, 2, 3).reshape(15, 2, 4),
        description=f"<OME>{images}</OME>".encode(), metadata=None, photometric="minisblack")
