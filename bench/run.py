#!/usr/bin/env python3
"""Times relfind on the example models, and prints each result as a Markdown table. Run it on an idle machine."""

from __future__ import annotations

import argparse
import csv
import json
import shlex
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LABEL = "measured"
# The Analyzer wraps and has no audit, so relfind is asked the same question.
LIKE_THE_ANALYZER = ["--overflow", "wrap", "--no-audit"]
SETUPS = {"Two threads": ["--threads", "2"], "One thread": ["--threads", "1"], "splr": ["--solver", "splr"]}
TRANSLATED_MODELS = ["access", "filesystem", "gossip", "ledger", "mutex", "undo"]


@dataclass
class Run:
    outcome: str
    seconds: float
    megabytes: float = 0
    clauses: int = 0
    translate_ms: float = 0

    def cell(self, timeout: int) -> str:
        return {"unknown": f"over {timeout}", "error": "refused"}.get(self.outcome, f"{self.seconds:.2f}")


@contextmanager
def with_command(model: str, command: str) -> Iterator[Path]:
    """A copy of an example model with one more command."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, f"{model}.als")
        copy.write_text((ROOT / "models" / copy.name).read_text() + f"\n{LABEL}: {command}\n")
        yield copy


def relfind(options: argparse.Namespace, model: Path, flags: list[str]) -> Run:
    """The whole process: its time, and its peak memory."""
    call = [options.binary, "find", str(model), "-c", LABEL, "--format", "json", "--timeout", str(options.timeout)]
    start = time.perf_counter()
    # GNU time, because a direct child's peak memory would start from that of Python.
    done = subprocess.run(["time", "--format=%M", *call, *flags], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    megabytes = int(done.stderr.split()[-1]) / 1024
    document = json.loads(done.stdout)
    if not document["commands"]:
        raise SystemExit(f"{model.name}: {document['diagnostics']}")
    [command] = document["commands"]
    stats = command["stats"]
    return Run(command["outcome"], seconds, megabytes, stats["clauses"], stats["translate_ms"])


def analyzer(options: argparse.Namespace, model: Path) -> Run:
    """The time that the Analyzer itself reports, which leaves out starting Java and parsing."""
    call = [*shlex.split(options.analyzer), "--command", LABEL, str(model)]
    try:
        done = subprocess.run(call, capture_output=True, text=True, timeout=options.timeout + 2, check=False)
    except subprocess.TimeoutExpired:
        return Run("unknown", options.timeout)
    rows = [line.split("\t") for line in done.stderr.splitlines() if line.startswith(f"{model}\t")]
    return Run(rows[-1][3], int(rows[-1][4]) / 1000) if rows else Run("error", 0)


def beside_analyzer(options: argparse.Namespace, model: Path, runs: list[Run]) -> str:
    """The Analyzer's cell. A benchmark in which two verdicts disagree measures nothing."""
    theirs = [analyzer(options, model)] if options.analyzer else []
    if {"sat", "unsat"} <= {run.outcome for run in runs + theirs}:
        raise SystemExit(f"the verdicts on {model.name} disagree")
    return theirs[0].cell(options.timeout) if theirs else "-"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    print("|" + "---|" * len(titles))


def scopes(options: argparse.Namespace) -> None:
    header("Model", "Scope", *SETUPS, "Analyzer")
    with (ROOT / "bench" / "cases.tsv").open() as table:
        cases = list(csv.DictReader(table, delimiter="\t"))
    for case in cases:
        for scope in case["scopes"].split():
            with with_command(case["model"], case["command"].replace("{n}", scope)) as model:
                runs = [relfind(options, model, LIKE_THE_ANALYZER + flags) for flags in SETUPS.values()]
                cells = [run.cell(options.timeout) for run in runs]
                row(case["model"], scope, *cells, beside_analyzer(options, model, runs))


def widths(options: argparse.Namespace) -> None:
    header("Bits", "Clauses", "`prevent`, audit included", "Peak MB", "`wrap`", "Analyzer")
    formula = "posted and covered and Transfer.amount > 0 implies solvent"
    for bits in (4, 8, 12, 16, 32, 64):
        with with_command("ledger", f"check {{ {formula} }} for 3 but {bits} Int") as model:
            prevent, wrap = relfind(options, model, []), relfind(options, model, LIKE_THE_ANALYZER)
            cells = [
                prevent.clauses,
                prevent.cell(options.timeout),
                round(prevent.megabytes),
                wrap.cell(options.timeout),
            ]
            row(bits, *cells, beside_analyzer(options, model, [wrap]))


def translation(options: argparse.Namespace) -> None:
    header("Model", "Clauses at 3", "Clauses at 30", "ms at 3", "ms at 30", "µs a clause at 30", "More bytes a clause")
    for name in TRANSLATED_MODELS:
        runs = []
        for scope in (3, 30):
            with with_command(name, f"run {{}} for {scope}") as model:
                runs.append(relfind(options, model, [*LIKE_THE_ANALYZER, "--threads", "1"]))
        small, large = runs
        growth = (large.megabytes - small.megabytes) * 2**20 / (large.clauses - small.clauses)
        times = [small.translate_ms, large.translate_ms, 1000 * large.translate_ms / large.clauses]
        row(name, small.clauses, large.clauses, *(f"{value:.1f}" for value in times), round(growth))


def main() -> None:
    tables = {table.__name__: table for table in (scopes, widths, translation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--binary", default=str(ROOT / "target" / "release" / "relfind"))
    parser.add_argument("--timeout", type=int, default=30, help="seconds for each run")
    parser.add_argument(
        "--analyzer",
        metavar="COMMAND",
        help="runs the Alloy Analyzer when given `--command LABEL FILE`, and prints on standard error the file, "
        "index, label, outcome and milliseconds, separated by tabs",
    )
    options = parser.parse_args()
    tables[options.table](options)


if __name__ == "__main__":
    main()
