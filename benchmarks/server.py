#!/usr/bin/python3
"""Measures `gridcv serve` over loopback: forecasts, answers under load, and memory. Use an otherwise idle machine.

Requests are sent on a fixed schedule, and each is timed from when it was due. So a server that falls behind cannot
slow the benchmark down and hide its own queue. The benchmark shares the machine's cores with the server.
"""
import asyncio
import contextlib
import itertools
import json
import os
import secrets
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import Bench, Json, main, public_data, run, turbofan

TOKEN = secrets.token_hex(16)
BOUNDARY = secrets.token_hex(16)
PREDICT = "/api/v1/models/current/predict"
MAX_CONNECTIONS = 256

Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]


def request(path: str, files: dict[str, bytes] | None = None, options: Json | None = None) -> bytes:
    """The bytes of a GET, or of a POST of a form."""
    head = f" {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {TOKEN}\r\n"
    if files is None:
        return f"GET{head}\r\n".encode()
    parts = {**files, "options": json.dumps(options or {}).encode()}
    body = b"".join(
        f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="{field}"; filename="{field}"\r\n\r\n'.encode()
        + content + b"\r\n" for field, content in parts.items()) + f"--{BOUNDARY}--\r\n".encode()
    kind = f"Content-Type: multipart/form-data; boundary={BOUNDARY}"
    return f"POST{head}{kind}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


class Server:
    def __init__(self, pid: int, port: int) -> None:
        self.pid = pid
        self.port = port
        self.runner = asyncio.Runner()
        self.idle: list[Connection] = []
        self.slots = asyncio.Semaphore(MAX_CONNECTIONS)

    async def send(self, message: bytes) -> bytes:
        """Returns the response's body. Any status but success ends the benchmark."""
        async with self.slots:
            reader, writer = self.idle.pop() if self.idle else await asyncio.open_connection("127.0.0.1", self.port)
            writer.write(message)
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(head.lower().split(b"content-length: ")[1].split(b"\r\n")[0]))
            self.idle.append((reader, writer))
        if not head.startswith(b"HTTP/1.1 2"):
            sys.exit(f"{head.splitlines()[0].decode()}\n{body.decode()}")
        return body

    def call(self, message: bytes) -> bytes:
        return self.runner.run(self.send(message))

    def submit(self, files: dict[str, bytes], options: Json) -> str:
        return "/api/v1/sweeps/" + json.loads(self.call(request("/api/v1/sweeps", files, options)))["id"]

    def state(self, sweep: str) -> str:
        return json.loads(self.call(request(sweep)))["state"]

    def load(self, messages: Sequence[bytes], rate: int, seconds: int) -> list[float]:
        """Sends the messages in turn at this rate, and returns the milliseconds that each took."""
        async def timed(message: bytes, due: float) -> float:
            await self.send(message)
            return 1000 * (time.perf_counter() - due)

        async def schedule() -> list[float]:
            start = time.perf_counter()
            sent = []
            for number, message in zip(range(rate * seconds), itertools.cycle(messages)):
                due = start + number / rate
                await asyncio.sleep(due - time.perf_counter())
                sent.append(asyncio.create_task(timed(message, due)))
            return await asyncio.gather(*sent)

        return self.runner.run(schedule())

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.pid}/stat").read_text().split()
        return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        """The resident set."""
        return int(Path(f"/proc/{self.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


@contextlib.contextmanager
def serve(bench: Bench, *options: object) -> Iterator[Server]:
    command = [bench.gridcv, "serve", "--data", tempfile.mkdtemp(dir=bench.folder), "--port", 0, *options]
    with subprocess.Popen([str(word) for word in command], env={**os.environ, "GRIDCV_TOKEN": TOKEN},
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout is not None
            server = Server(process.pid, int(process.stdout.readline().strip(" /\n").rsplit(":", 1)[1]))
            with server.runner:
                yield server
        finally:
            process.terminate()


def registry(bench: Bench) -> Path:
    """A registry whose current model is the default sweep of FD001."""
    folder = bench.folder / "registry"
    if not folder.exists():
        run(bench.gridcv, "retrain", *turbofan(), "--registry", folder)
    return folder


def engines() -> list[bytes]:
    """A request for each of FD001's 100 test engines, with its whole record so far."""
    lines = public_data("turbofan/test_FD001.txt").read_bytes().splitlines(keepends=True)
    return [request(PREDICT, {"data": b"".join(rows)})
            for _, rows in itertools.groupby(lines, key=lambda line: line.split()[0])]


def summary(times: Sequence[float]) -> str:
    ordered = sorted(times)
    return (f"median {ordered[len(ordered) // 2]:.1f} ms, 99% under {ordered[len(ordered) * 99 // 100]:.1f} ms, "
            f"slowest {ordered[-1]:.0f} ms, of {len(ordered):,}")


def forecasts(bench: Bench) -> None:
    """200 forecasts a second for 20 s, each for one turbofan, after 5 s at 50 a second."""
    messages = engines()
    with serve(bench, "--registry", registry(bench)) as server:
        print(f"  warming up: {summary(server.load(messages, 50, 5))}")
        before = server.cpu_seconds()
        times = server.load(messages, 200, 20)
        print(f"  {summary(times)}; {1000 * (server.cpu_seconds() - before) / len(times):.1f} ms of CPU each")


def busy(bench: Bench) -> None:
    """20 requests a second for 5 s of each kind, while a sweep of FD001 runs on every core."""
    messages = engines()
    with serve(bench, "--registry", registry(bench)) as server:
        server.load(messages, 50, 2)
        train = public_data("turbofan/train_FD001.txt").read_bytes()
        sweep = server.submit({"data": train}, {"lives": "last-frame", "alpha-steps": 100, "repeats": 20})
        kinds = {"status": [request(sweep)], "its page": [request(sweep.removeprefix("/api/v1"))], "forecast": messages}
        for name, kind in kinds.items():
            server.call(kind[0])
            before = server.cpu_seconds()
            times = server.load(kind, 20, 5)
            print(f"  {name}: {summary(times)}; {(server.cpu_seconds() - before) / 5:.1f} cores in use")
        if server.state(sweep) != "running":
            sys.exit("The sweep ended too soon.")


def memory(bench: Bench) -> None:
    """Resident memory over 200 small sweeps on new data, each with a report and a forecast. A fifth use all heads."""
    folder = bench.simulate("--assets", 30, "--size", 15)
    data, lives, today = ((folder / name).read_bytes() for name in ["train.npy", "train-lives.csv", "test.npy"])
    grid = {"p1": "1-2", "p2": 1, "p3": 1, "alphas": [0.5, 1], "refine-rounds": 0, "folds": 2}
    with serve(bench) as server:
        sizes = []
        for number in range(200):
            # Another interval makes it another dataset, with another hash, that shares no cell with the last.
            options: Json = {**grid, "frame-interval": 10 - number / 1000, "heads": "landmark" if number % 5 else None}
            sweep = server.submit({"data": data, "lives": lives}, options)
            while server.state(sweep) == "running":
                time.sleep(0.02)
            server.call(request(f"{sweep}/files/report.html"))
            server.call(request(f"{sweep}/predict", {"data": today}))
            sizes.append(server.megabytes())
        for first in range(0, 200, 40):
            print(f"  sweeps {first + 1}-{first + 40}: {sum(sizes[first:first + 40]) / 40:.0f} MB")


if __name__ == "__main__":
    main(__doc__, [forecasts, busy, memory])
