"""The time that a report takes for each of its pages, beside that of release 01117b9."""

import json
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import Figure
from benchmarks.release import RELEASE, released
from benchmarks.rig.installation import Installation

ROUNDS = 7


class Drawn(NamedTuple):
    seconds: float
    pages: int
    megabytes: float


def _start(installation: Installation) -> "subprocess.Popen[str]":
    script = Path(__file__).with_name("report_process.py")
    return subprocess.Popen(
        [sys.executable, "-P", script],
        env=installation.environment,
        # The release lets Celery import from the working folder, which must not be the checkout.
        cwd=installation.folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _draw(process: "subprocess.Popen[str]") -> Drawn:
    assert process.stdin, "it is a pipe"
    assert process.stdout, "it is a pipe"
    print(file=process.stdin, flush=True)
    return Drawn(*json.loads(process.stdout.readline()))


def run() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        both = (Installation(Path(folder, "present")), released(Path(folder, "release")))
        processes = [stack.enter_context(_start(each)) for each in both]
        rounds = [[_draw(process) for process in processes] for _ in range(ROUNDS)]
    now, then = (min(drawn) for drawn in zip(*rounds, strict=True))
    ratio = (now.seconds / now.pages) / (then.seconds / then.pages)
    detail = (
        f"{now.seconds:.2f} s for {now.pages} pages, against {then.seconds:.2f} s for {then.pages}"
    )
    peak = rounds[-1][0].megabytes
    return [
        Figure(
            f"A report's time a page, over release {RELEASE}", ratio, at_most=0.75, detail=detail
        ),
        Figure("Peak memory of a process that writes reports", peak, unit="MB", at_most=300),
    ]
