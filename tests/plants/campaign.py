#!/usr/bin/env python3
"""Runs each plant of this folder, or those named, and prints a table. Exits with 1 where a promise was broken."""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

Result = dict[str, Any]

SUFFIX = ".safe.yaml"
TOOL = shlex.split(os.environ.get("SAFECODEGEN", "safecodegen"))
HEADINGS = ["plant", "steps", "unproved", "backup", "margin", "variation", "unproved runs", "crossed", "unwarned"]


def result_of(spec: Path, command: list[str], kept: Path) -> Result:
    if not kept.exists():
        output = subprocess.run([*TOOL, *command, str(spec), "--json"], stdout=subprocess.PIPE, text=True, check=False)
        kept.write_text(output.stdout)
    return json.loads(kept.read_text())


def print_row(cells: list[str]) -> None:
    print(f"{cells[0]:<12}" + "".join(f"{cell:>{len(title) + 4}}" for cell, title in zip(cells[1:], HEADINGS[1:])))


def keeps_promises(name: str, runs: int, folder: Path) -> bool:
    """Prints the plant's row: its scenario's run, and then its campaigns as calm + hostile."""
    spec, stress = Path(__file__).with_name(name + SUFFIX), ["stress", "--runs", str(runs)]
    commands = {"simulate": ["simulate"], f"calm{runs}": stress, f"hostile{runs}": [*stress, "--hostile"]}
    results = [result_of(spec, command, folder / f"{name}.{kind}.json") for kind, command in commands.items()]
    errors = [result["error"] for result in results if "error" in result]
    if errors:
        print(f"{name:<12}  {errors[0]}")
        return False

    run, *campaigns = results
    print_row(
        [name]
        + [str(run[key]) for key in ("steps", "unproved_steps", "backup_steps")]
        + ["-" if run[key] is None else f"{run[key]:.3g}" for key in ("min_margin", "relative_input_variation")]
        + ["+".join(str(each[key]) for each in campaigns) for key in ("unproved_runs", "violations", "unwarned_runs")]
    )

    crossing, trouble = run["first_crossing_time"], run["first_trouble_time"]
    faults = [key for key in ("observer_misses", "limit_breaches") if run[key]]
    faults += [
        key for each in campaigns for key in ("unwarned_runs", "observer_miss_runs", "limit_violations") if each[key]
    ]
    if crossing is not None and (trouble is None or trouble > crossing):
        faults.append("a crossing with no warning")
    if faults:
        print(f"{name:<12}  FAILED: {', '.join(faults)}")
    return not faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", nargs="*")
    parser.add_argument("--runs", type=int, default=3, help="of each campaign")
    parser.add_argument("--keep", type=Path, help="a folder for the tool's JSON; what it holds is not run again")
    options = parser.parse_args()
    names = options.plants or sorted(
        spec.name.removesuffix(SUFFIX) for spec in Path(__file__).parent.glob("*" + SUFFIX)
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        print_row(HEADINGS)
        failed = [name for name in names if not keeps_promises(name, options.runs, folder)]
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
