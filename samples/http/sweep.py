#!/usr/bin/env python3
"""Sweeps and forecasts on a running `gridcv serve`, with Python's standard library alone.

    GRIDCV_TOKEN=... sweep.py http://127.0.0.1:8090 train.npy train-lives.csv test.npy '{"frame-interval": 10}'
"""
import json
import os
import sys
import uuid
from contextlib import suppress
from http.client import HTTPConnection, HTTPResponse, HTTPSConnection
from pathlib import Path
from urllib.parse import urlsplit


def form(files: dict[str, str], options: str, boundary: str) -> bytes:
    parts = [('name="options"', options.encode())]
    parts += [(f'name="{field}"; filename="{Path(path).name}"', Path(path).read_bytes())
              for field, path in files.items()]
    return b"".join(
        f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode() + content + b"\r\n"
        for names, content in parts) + f"--{boundary}--\r\n".encode()


def call(url: str, files: dict[str, str] | None = None, options: str = "{}") -> HTTPResponse:
    """Gets the address, or posts the files and the options to it as a form."""
    address = urlsplit(url)
    connection = (HTTPSConnection if address.scheme == "https" else HTTPConnection)(address.netloc)
    headers = {"Authorization": f"Bearer {os.environ['GRIDCV_TOKEN']}"}
    if files:
        boundary = uuid.uuid4().hex
        body = form(files, options, boundary)
        headers |= {"Content-Type": f"multipart/form-data; boundary={boundary}", "Content-Length": str(len(body)),
                    "Expect": "100-continue"}
    connection.request("POST" if files else "GET", address.path, headers=headers)
    response = HTTPResponse(connection.sock)

    # The form is sent only once the server asks for it. If it then hangs up early, its answer says why.
    if files and response.fp.peek().startswith(b"HTTP/1.1 100"):
        with suppress(ConnectionError):
            connection.send(body)
    response.begin()
    if response.status >= 400:
        is_problem = response.getheader("Content-Type") == "application/problem+json"
        sys.exit(json.load(response)["detail"] if is_problem else f"{url} answered {response.status}.")
    return response


def main(server: str, train: str, lives: str, today: str, options: str = "{}") -> None:
    submitted = json.load(call(f"{server}/api/v1/sweeps", {"data": train, "lives": lives}, options))
    sweep = f"{server}/api/v1/sweeps/{submitted['id']}"

    # The stream of events ends when the sweep does.
    for line in call(f"{sweep}/events"):
        if line.startswith(b"data:") and "cells" in (status := json.loads(line[5:])):
            print(f"{status['state']}: {status['cells']['done']} of {status['cells']['total']} cells")

    forecast = json.load(call(f"{sweep}/predict", {"data": today}, json.dumps({"within": [30]})))
    for row in sorted(forecast["predictions"], key=lambda row: row["remaining"])[:5]:
        print(f"asset {row['asset']}: {row['remaining']:.1f} left, {row['fail_within_30']:.0%} to fail within 30")


if __name__ == "__main__":
    main(*sys.argv[1:])
