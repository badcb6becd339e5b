"""A routed rush order in a real machine shop: Slotwise beside CP-SAT."""

import argparse
import csv
import json
import subprocess
import tomllib
from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path

import run_cpsat
import run_slotwise
from problem import Problem, Step, check_costs, print_header, print_row, show_ratio, show_time

MORNINGS = ["2012-02-20 08:00", "2012-02-23 08:00", "2012-03-06 08:00"]
BOOK, SHOP, RUSH = "Production_Data.csv", "shop.toml", "rush.csv"


def minutes(text: str) -> int:
    """The minutes since 1970 of a time in UTC."""
    moment = datetime.fromisoformat(text.replace("/", "-")).replace(tzinfo=UTC)
    whole, seconds = divmod(int(moment.timestamp()), 60)
    if seconds:
        raise SystemExit(f"{text} is not a whole minute, which the CP-SAT model needs")
    return whole


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def read_problem(folder: Path, now: str) -> Problem:
    steps = []
    for row in read_rows(folder / BOOK):
        start, end = minutes(row["Start Timestamp"]), minutes(row["Complete Timestamp"])
        steps.append(Step(row["Case ID"], row["Resource"], start, end - start))
    rush: dict[int, dict[str, int]] = defaultdict(dict)
    for row in read_rows(folder / RUSH):
        rush[int(row["step"])][row["machine"]] = 60 * int(row["duration"].removesuffix("h"))
    machines = tomllib.loads((folder / SHOP).read_text(encoding="utf-8"))["machines"]
    unlimited = (name for name, keys in machines.items() if keys.get("stations") == "unlimited")
    return Problem(minutes(now), steps, [rush[step] for step in sorted(rush)], frozenset(unlimited))


def settled_starts(book_arguments: list[str]) -> list[int]:
    """CP-SAT is handed the settled book, so that it is timed on the quote alone."""
    command = [run_slotwise.program(), "check", *book_arguments, "--json"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return [minutes(step["start"]) for step in report["schedule"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"holds {BOOK}, {SHOP} and {RUSH}")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each CP-SAT run")
    arguments = parser.parse_args()
    folder: Path = arguments.folder
    if missing := [name for name in (BOOK, SHOP, RUSH) if not (folder / name).is_file()]:
        parser.error(f"{folder} lacks {', '.join(missing)}: see docs/benchmarks/real-shop.md")

    run_slotwise.program()
    print_header("Now", "Cost", "CP-SAT", "In process", "Ratio", "Whole process", "Ratio")
    for now in MORNINGS:
        problem = read_problem(folder, now)
        book = [str(folder / BOOK), "--shop", str(folder / SHOP), "--now", now]
        inside = run_slotwise.in_process(problem)
        whole = run_slotwise.whole_process([*book, "--order", str(folder / RUSH), "--per-move=0"])
        cpsat = run_cpsat.solve(problem, settled_starts(book), arguments.limit)
        cells = [now, str(inside.cost), show_time(cpsat)]
        for ours in (inside, whole):
            check_costs(ours, cpsat, "CP-SAT")
            cells += [show_time(ours), show_ratio(cpsat, ours)]
        print_row(*cells)


if __name__ == "__main__":
    main()
