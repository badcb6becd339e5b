"""The public scheduling instances, as lists of orders. Their unit of time is taken as an hour."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Order:
    steps: list[dict[int, int]]
    """For each step, the hours that it takes on each machine that can do it."""
    due: int
    weight: int


def numbers(text: str) -> Iterator[int]:
    return map(int, text.split())


def read_one_machine(path: Path, count: int) -> list[list[Order]]:
    """Each instance is `count` durations, then as many weights, then as many due dates."""
    values = list(numbers(path.read_text()))
    rows = [values[at : at + count] for at in range(0, len(values), count)]
    return [
        [Order([{0: hours}], due, weight) for hours, weight, due in zip(*columns, strict=True)]
        for columns in zip(rows[::3], rows[1::3], rows[2::3], strict=True)
    ]


def read_shop(path: Path, flexible: bool) -> list[Order]:
    """Orders are due at 1.3 times their least work. The first fifth weigh 4, and the last 1."""
    head, *lines = (line for line in path.read_text().splitlines() if line.strip()[:1].isdigit())
    count, machines = map(int, head.split()[:2])
    values, orders = numbers(" ".join(lines)), []
    for index in range(count):
        steps = [
            {next(values): next(values) for _ in range(next(values) if flexible else 1)}
            for _ in range(next(values) if flexible else machines)
        ]
        due = sum(min(step.values()) for step in steps) * 13 // 10
        weight = 4 if 5 * index < count else 2 if 5 * index < 4 * count else 1
        orders.append(Order(steps, due, weight))
    return orders
