#!/usr/bin/env python3
"""Sweeps and forecasts on a running `gridcv serve`, with Python's standard library alone.

    GRIDCV_TOKEN=... sweep.py http://127.0.0.1:8090 train.npy train-lives.csv test.npy '{"frame-interval": 10}'
"""
import json
import os
import sys
import urllib.error
import urllib.request
import uuid
from http.client import HTTPResponse
from pathlib import Path


def call(url: str, files: dict[str, str] | None = None, options: str = "{}") -> HTTPResponse:
    """Gets the address, or posts the files and the options to it as a form."""
    request = urllib.request.Request(url, headers={"Authorization": f"Bearer {os.environ['GRIDCV_TOKEN']}"})
    if files:
        boundary = uuid.uuid4().hex
        parts = [('name="options"', options.encode())]
        parts += [(f'name="{field}"; filename="{Path(path).name}"', Path(path).read_bytes())
                  for field, path in files.items()]
        request.data = b"".join(
            f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode() + content + b"\r\n"
            for names, content in parts) + f"--{boundary}--\r\n".encode()
        request.add_header("Content-Type", f"multipart/form-data; boundary={boundary}")
    try:
        return urllib.request.urlopen(request)
    except urllib.error.HTTPError as refusal:
        sys.exit(json.load(refusal)["detail"])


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
