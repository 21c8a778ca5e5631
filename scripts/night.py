"""The results of `nightly`: how they are stored, merged over shards, and summed up."""

import json
import subprocess
from dataclasses import asdict, dataclass, field
from enum import Enum
from pathlib import Path

from tooling import give_up, table_head, table_row

RESULTS = "results.json"


class Result(str, Enum):
    PASSED = "passed"
    SKIPPED = "skipped"
    FAILED = "failed"
    BROKEN = "broken"


@dataclass(frozen=True)
class Stage:
    name: str
    result: Result
    detail: str

    def __str__(self) -> str:
        return f"{self.result.value:8} {self.name}: {self.detail}"


@dataclass
class Night:
    seed: int
    count: int
    # The stages of each shard that has run, by its number.
    shards: dict[int, list[Stage]]
    # What went wrong outside the stages.
    problems: list[str] = field(default_factory=list)

    @staticmethod
    def load(folder: Path) -> "Night":
        saved = json.loads((folder / RESULTS).read_text())
        shards = {
            int(number): [Stage(stage["name"], Result(stage["result"]), stage["detail"]) for stage in stages]
            for number, stages in saved["shards"].items()
        }
        return Night(saved["seed"], saved["count"], shards, saved["problems"])

    def named(self, result: Result) -> list[str]:
        return sorted({stage.name for stages in self.shards.values() for stage in stages if stage.result == result})

    def exit_status(self) -> int:
        return 1 if self.named(Result.FAILED) else 2 if self.named(Result.BROKEN) or self.problems else 0

    def verdict(self) -> str:
        lists = [(result, self.named(result)) for result in (Result.FAILED, Result.BROKEN, Result.SKIPPED)]
        opening = ["Nothing to act on.", "Something needs a look.", "The run is incomplete."][self.exit_status()]
        return opening + "".join(f" {result.value.title()}: {', '.join(names)}." for result, names in lists if names)


def merge(folders: list[Path], out: Path, tabfuzz: Path) -> Night:
    """Merges the shards' findings into `out`, and gives all their stages. A shard that is missing is a problem."""
    parts, problems = [], []
    for folder in folders:
        try:
            parts.append(Night.load(folder))
        except (OSError, ValueError, LookupError, TypeError) as error:
            problems.append(f"The results in {folder} cannot be read: {error}.")
    if not parts:
        give_up(" ".join(problems))
    night = Night(parts[0].seed, parts[0].count, {}, problems)
    for part in parts:
        if (part.seed, part.count) != (night.seed, night.count):
            give_up("the folders are not shards of one run: their seeds or their numbers of shards differ")
        if twice := part.shards.keys() & night.shards.keys():
            give_up(f"shard {min(twice)} is given twice")
        night.shards |= part.shards
        problems += part.problems
    problems += [f"Shard {number} is missing." for number in range(1, night.count + 1) if number not in night.shards]
    # A shard that died has no results, but what it found is whole.
    sources = [folder / "findings" for folder in folders if (folder / "findings").is_dir()]
    ask(night, tabfuzz, "triage", *sources, "--merge", out / "findings")
    return night


def ask(night: Night, tabfuzz: Path, command: str, *arguments: str | Path) -> str:
    done = subprocess.run([tabfuzz, command, *arguments], stdout=subprocess.PIPE, encoding="utf-8", check=False)
    if done.returncode != 0:
        night.problems.append(f"`tabfuzz {command}` ended with status {done.returncode}.")
    return done.stdout


def publish(night: Night, out: Path, tabfuzz: Path) -> None:
    """Writes the report, the summary and the results."""
    ask(night, tabfuzz, "report", out / "findings", "--html", out / "report.html")
    findings = ask(night, tabfuzz, "triage", out / "findings", "--markdown")
    rows = [
        table_row([f"{number}/{night.count}", stage.name, stage.result.value, stage.detail])
        for number, stages in sorted(night.shards.items())
        for stage in stages
    ]
    table = "\n".join([table_head("Shard", "Stage", "Result", "Detail"), *rows])
    parts = [f"# Nightly run, seed {night.seed}", night.verdict(), *night.problems, table, findings]
    (out / "summary.md").write_text("\n\n".join(parts), encoding="utf-8")
    (out / RESULTS).write_text(json.dumps(asdict(night), indent=2) + "\n")
