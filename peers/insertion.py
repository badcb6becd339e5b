"""One rush order on one machine at 85% load: Slotwise beside Timefold and CP-SAT."""

import argparse
import random

import run_cpsat
import run_slotwise
import run_timefold
from problem import Problem, Step, check_costs, print_header, print_row, show_ratio, show_time

MACHINE = "Mill"


def generate(orders: int, seed: int) -> Problem:
    """Orders of 2 h on average, 21 min apart on average, and a rush order of 4 h."""
    chance = random.Random(seed + orders)
    steps: list[Step] = []
    for number in range(orders):
        start = steps[-1].finish + chance.randint(0, 42) if steps else 0
        steps.append(Step(f"order {number}", MACHINE, start, chance.randint(15, 225)))
    return Problem(now=0, steps=steps, rush=[{MACHINE: 240}])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=int, nargs="*", default=[100, 1_000, 10_000])
    parser.add_argument("--limit", type=float, default=30, help="seconds for each CP-SAT run")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()

    problems = [generate(orders, arguments.seed) for orders in sorted(arguments.orders)]
    slotwise = [run_slotwise.in_process(problem) for problem in problems]
    timefold = run_timefold.solve_all(problems)
    print_header("Orders", "Cost", "Slotwise", "Timefold", "CP-SAT", "Faster rival ÷ Slotwise")
    for problem, ours, theirs in zip(problems, slotwise, timefold, strict=True):
        cpsat = run_cpsat.solve(problem, [step.start for step in problem.steps], arguments.limit)
        check_costs(ours, theirs, "Timefold")
        check_costs(ours, cpsat, "CP-SAT")
        faster = min(theirs, cpsat, key=lambda answer: answer.seconds)
        times = map(show_time, (ours, theirs, cpsat))
        print_row(f"{len(problem.steps):,}", str(ours.cost), *times, show_ratio(faster, ours))


if __name__ == "__main__":
    main()
