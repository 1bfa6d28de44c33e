#!/usr/bin/python3
"""Measures how a historian's dense export is reduced to an hourly grid while it is read."""
import datetime
from pathlib import Path

from harness import Bench, main, run

TAGS = [f"P{machine}.{sensor}" for machine in (101, 102) for sensor in ("temp", "vib", "flow", "load", "speed")]
ROWS_PER_HOUR = 3600 * len(TAGS)


def write(path: Path, hours: int) -> None:
    """A reading a second from every tag. Each hour's readings are 1 to 60 in turn, so every full frame is 30.5."""
    hour = "".join(
        f"HOUR:{minute:02}:{second:02},{tag},{second + 1}\n"
        for minute in range(60) for second in range(60) for tag in TAGS)
    with open(path, "w", encoding="ascii") as file:
        file.write("timestamp,tag,value\n")
        for index in range(hours):
            start = datetime.datetime(2024, 1, 1) + datetime.timedelta(hours=index)
            file.write(hour.replace("HOUR", f"{start:%Y-%m-%d %H}"))


def dense(bench: Bench) -> None:
    """5 and 50 million readings in a tag-and-value table"""
    seconds = []
    for hours in (139, 1390):
        path = bench.folder / "export.csv"
        write(path, hours)
        done = run(bench.gridcv, "inspect", path, "--time-unit", "hours", "--time-step", 1, "--json")
        found = done.json()
        if (found["assets"], found["frames"], found["min"], found["max"]) != (2, hours + 1, 30.5, 30.5):
            raise SystemExit(f"The export was misread: {found}")
        print(f"{hours * ROWS_PER_HOUR:,} readings, {path.stat().st_size / 1e6:,.0f} MB: "
              f"{done.seconds:.1f} s, peak memory {done.peak_bytes / 1e6:.0f} MB")
        seconds.append(done.seconds)
        path.unlink()
    print(f"Ten times the rows take {seconds[1] / seconds[0]:.1f} times as long.")


if __name__ == "__main__":
    main(__doc__, [dense])
