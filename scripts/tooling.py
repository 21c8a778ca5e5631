"""What `nightly` and `power` share: building tabfuzz, and asking it what it has."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
# The line of `-print_final_stats` that counts the inputs.
FUZZ_INPUTS = r"^stat::number_of_executed_units: *(\d+)"


def give_up(message: str) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def positive(text: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]*", text):
        raise argparse.ArgumentTypeError("expected a whole number, at least 1")
    return int(text)


def build_tabfuzz(*options: str | Path) -> Path:
    """Builds the release binary, and gives its path."""
    if not shutil.which("cargo"):
        give_up("cargo is not installed")
    command = ["cargo", "build", "--locked", "--release", "-p", "tabfuzz", "--message-format=json-render-diagnostics"]
    built = subprocess.run([*command, *options], cwd=ROOT, stdout=subprocess.PIPE, text=True, check=False)
    if built.returncode != 0:
        give_up("tabfuzz does not build")
    return Path(next(filter(None, (json.loads(line).get("executable") for line in built.stdout.splitlines()))))


def has_cargo_fuzz() -> bool:
    asked = shutil.which("cargo") and subprocess.run(["cargo", "fuzz", "--version"], capture_output=True, check=False)
    return bool(asked and asked.returncode == 0)


def cargo_fuzz(verb: str, *options: str | Path) -> list[str | Path]:
    """The command for stable Rust, which has no sanitizers. It must be run in `ROOT`."""
    return ["cargo", "fuzz", verb, "--sanitizer", "none", *options]


def dialects(tabfuzz: Path) -> list[str]:
    """The choices that `--dialect` lists."""
    usage = subprocess.run([tabfuzz, "run", "-h"], capture_output=True, text=True, check=False).stdout
    found = re.search(r"--dialect <.*?\[possible values: (.*?)\]", usage, re.DOTALL)
    if not found:
        give_up(f"`{tabfuzz} run -h` lists no dialects")
    return re.findall(r"[\w-]+", found[1])


def table_row(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def table_head(*titles: str) -> str:
    return f"{table_row(titles)}\n{'|---' * len(titles)}|"
