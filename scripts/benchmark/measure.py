"""Runs one command and measures it."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Measured:
    cpu: float
    wall: float
    mebibytes: float
    output: str


def once(command: list[str | Path]) -> Measured:
    """GNU time takes the peak, since a child forked from here would inherit this script's."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors, tempfile.NamedTemporaryFile() as peak:
        started = time.monotonic()
        timed = ["time", "--quiet", "--format=%M", f"--output={peak.name}", *command]
        child = subprocess.Popen(timed, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        wall = time.monotonic() - started
        # 1 and 3 are verdicts of tabfuzz, not failures.
        if child.returncode not in (0, 1, 3):
            errors.seek(0)
            sys.exit(f"{command[0]} failed with status {child.returncode}:\n{errors.read()[-2000:].decode()}")
        output.seek(0)
        return Measured(usage.ru_utime + usage.ru_stime, wall, int(peak.read()) / 1024, output.read().decode())


def best(command: list[str | Path], repeats: int) -> Measured:
    """The run with the least CPU time: noise only ever adds."""
    return min((once(command) for _ in range(repeats)), key=lambda run: run.cpu)
