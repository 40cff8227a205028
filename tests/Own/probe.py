"""A model for tests, which needs only the standard library. Its parameter `act` makes it misbehave."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

verb, folder = sys.argv[1], Path(sys.argv[2])
job = json.loads((folder / "job.json").read_text())
act = job["parameters"]["act"]
started = time.monotonic()


def rows(name: str) -> list[list[float]]:
    return [[float(cell) for cell in line.split(",")] for line in (folder / f"{name}.csv").read_text().splitlines()[1:]]


def train_in_epochs() -> None:
    """Prints every second epoch, with a score that its parameter `quality` sets, and waits to be stopped once it is past the rung."""
    done = folder / "model" / "epoch"
    first = int(done.read_text()) if done.exists() else 0
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(print("told to stop")))
    for epoch in range(first + 2, 9, 2):
        done.write_text(f"{epoch}")
        print(json.dumps({"epoch": epoch, "val_r2": job["parameters"]["quality"] * epoch / 100}))
        if epoch == 4:
            signal.pause()


def fit() -> None:
    x, y = rows("train_x"), rows("train_y")
    slopes = [sum(row[locus] * value[0] for row, value in zip(x, y, strict=True)) / len(x) / len(x[0]) for locus in range(len(x[0]))]
    (folder / "model" / "slopes.json").write_text(json.dumps(slopes))
    seen = {"job": job, "variables": dict(os.environ), "files": {path.name: path.read_text() for path in folder.glob("*.csv")}}
    (folder / "model" / "seen.json").write_text(json.dumps(seen))
    if act == "crash":
        raise ValueError("the last words")
    if act in ("spawn", "spawn_and_spin"):
        child = subprocess.Popen(["sh", "-c", "sleep 1000 & echo child $!"], start_new_session=True)
        child.wait()
    if act == "hang":
        signal.pause()
    while act == "spawn_and_spin" or (act == "silent" and time.monotonic() < started + 20):
        pass
    if act == "epochs":
        train_in_epochs()


def predict() -> None:
    slopes = json.loads((folder / "model" / "slopes.json").read_text())
    values = [f"{sum(slope * call for slope, call in zip(slopes, row, strict=True))}" for row in rows("x")]
    values = {"nan": ["NaN", *values[1:]], "short": values[1:]}.get(act, values)
    if act != "nothing":
        (folder / "predicted.csv").write_text("\n".join(values))


{"fit": fit, "predict": predict}[verb]()
