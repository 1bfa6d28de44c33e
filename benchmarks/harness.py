"""What the benchmark scripts share: a published gridcv, a scratch folder, and whole-process timing."""
import argparse
import contextlib
import csv
import io
import json
import os
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("GRIDCV_DATA") or ROOT.parent / "shared" / "data")

Json = dict[str, Any]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    output: str
    cpu_seconds: float = 0

    def json(self) -> Json:
        return json.loads(self.output)


@dataclass(frozen=True)
class Sweep:
    run: Run
    folder: Path
    result: Json


def run(*command: object, env: dict[str, str] | None = None) -> Run:
    """Runs a command to its end. If it fails, so does the benchmark."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=output, stderr=errors, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if status != 0:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{output.read()}{errors.read()}")
        return Run(seconds, usage.ru_maxrss * 1024, output.read(), usage.ru_utime + usage.ru_stime)


def run_in_turns(command: Sequence[object], other: Callable[[], None], turn: float, env: dict[str, str]) -> Run:
    """Runs a long command, and suspends it after every turn of so many seconds to call the other function.

    Both then meet the same drift in a shared machine's speed. The time spent suspended is not counted.
    """
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([str(part) for part in command], stdout=output, env=env, process_group=0)
        seconds = 0.0
        try:
            while True:
                started = time.perf_counter()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(turn)
                seconds += time.perf_counter() - started
                if process.returncode is not None:
                    break
                os.killpg(process.pid, signal.SIGSTOP)
                other()
                os.killpg(process.pid, signal.SIGCONT)
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
        if process.returncode != 0:
            sys.exit(f"{' '.join(map(str, command))} failed.")
        output.seek(0)
        return Run(seconds, 0, output.read())


def public_data(pattern: str) -> Path:
    """The path that matches a pattern in the folder of public data."""
    for path in DATA.glob(pattern):
        return path
    sys.exit(f"This part needs {pattern} in the folder that GRIDCV_DATA names. See docs/public-data.md.")


def spread(figures: Sequence[float], decimals: int) -> str:
    """The mean, with the lowest and the highest in brackets."""
    mean, low, high = (f"{value:.{decimals}f}" for value in (statistics.fmean(figures), min(figures), max(figures)))
    return mean if low == high else f"{mean} ({low}-{high})"


class Bench:
    def __init__(self, folder: Path, gridcv: Path | None, seeds: range) -> None:
        self.folder = folder
        self.seeds = seeds
        self.gridcv = gridcv or self.publish("src/Cli") / "gridcv"

    def publish(self, project: str, *options: str) -> Path:
        target = self.folder / Path(project).name
        run("dotnet", "publish", ROOT / project, "-c", "Release", "-o", target, "--disable-build-servers", *options)
        return target

    def simulate(self, *options: object) -> Path:
        target = self.folder / "_".join(["heat", *map(str, options)])
        if not target.exists():
            run(self.gridcv, "simulate", "--out", target, *options)
            os.sync()
        return target

    def sweep(self, *arguments: object, times: int = 1, env: dict[str, str] | None = None) -> Sweep:
        """Sweeps into an empty folder. Of several runs, it returns the one that took the median time."""
        sweeps: list[Sweep] = []
        for _ in range(times):
            folder = Path(tempfile.mkdtemp(dir=self.folder))
            done = run(self.gridcv, "sweep", *arguments, "--out", folder, env=env)
            sweeps.append(Sweep(done, folder, json.loads((folder / "result.json").read_text())))
        return sorted(sweeps, key=lambda sweep: sweep.run.seconds)[times // 2]

    def evaluate(self, sweep: Sweep, *arguments: object) -> Json:
        return run(self.gridcv, "evaluate", sweep.folder / "model.gridcv", *arguments, "--json").json()

    def predict(self, sweep: Sweep, *arguments: object) -> list[dict[str, str]]:
        output = run(self.gridcv, "predict", sweep.folder / "model.gridcv", *arguments).output
        return list(csv.DictReader(io.StringIO(output)))

    @contextlib.contextmanager
    def large(self, *options: object) -> Iterator[Path]:
        """A simulation that is deleted after use."""
        folder = self.simulate(*options)
        yield folder
        shutil.rmtree(folder)


def simulated(folder: Path, part: str = "train") -> list[object]:
    return [folder / f"{part}.npy", "--lives", folder / f"{part}-lives.csv", "--frame-interval", 10]


def authors_heat(assets: str = "1-400") -> list[object]:
    return [public_data("heat/X_4D*.mat"), "--lives", public_data("heat/Ym_t*.mat"), "--select", assets]


def turbofan(name: str = "FD001") -> list[object]:
    return [public_data(f"turbofan/train_{name}.txt"), "--lives", "last-frame"]


def battery(part: str = "train") -> list[object]:
    lives = public_data(f"battery/{part}_cycle_lives.csv")
    return [public_data(f"battery/{part}"), "--lives", lives, "--axes", "rows,frames"]


def main(description: str | None, parts: list[Callable[[Bench], None]]) -> None:
    """Runs the parts named on the command line, or all of them."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(by_name)} (default: all)")
    parser.add_argument("--gridcv", type=Path, help="a published gridcv to use instead of publishing one")
    parser.add_argument("--seeds", type=int, default=3, help="the seeds of an accuracy, or the turns of a timing")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(by_name):
        parser.error(f"no such part: {', '.join(unknown)}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory(prefix="gridcv-benchmark-") as folder:
        bench = Bench(Path(folder), options.gridcv, range(options.seeds))
        for name in options.parts or by_name:
            print(f"\n{name}: {by_name[name].__doc__}")
            by_name[name](bench)
