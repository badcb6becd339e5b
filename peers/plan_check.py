"""Checks a plan against its orders, whichever solver made it."""

from dataclasses import dataclass
from itertools import pairwise

from plan_instances import Order


@dataclass(frozen=True, order=True)
class Placed:
    machine: int
    start: float
    finish: float


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(f"the plan is not valid: {fault}")


def checked_cost(orders: list[Order], plan: list[Placed]) -> float:
    """The weighted hours late of a plan that lists each order's steps, first to last."""
    require(len(plan) == sum(len(order.steps) for order in orders), "it has other steps")
    cost, rest = 0.0, iter(plan)
    for order in orders:
        ready = 0.0
        for options in order.steps:
            step = next(rest)
            require(step.machine in options, f"{step} is on a machine that cannot do it")
            require(step.finish - step.start == options[step.machine], f"{step} has another length")
            require(step.start >= ready, f"{step} starts before its order is ready")
            ready = step.finish
        cost += order.weight * max(0, ready - order.due)
    for ahead, step in pairwise(sorted(plan)):
        overlaps = ahead.machine == step.machine and step.start < ahead.finish
        require(not overlaps, f"{step} overlaps {ahead}")
    return cost
