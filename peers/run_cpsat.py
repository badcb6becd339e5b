"""A quote as a CP-SAT model, for machines that work round the clock and need no changeovers."""

import time
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

from ortools.sat.python import cp_model

from problem import DELAY_RATE, HOLD_RATE, Answer, Problem, Step

Minutes = cp_model.LinearExpr | int


def grouped(steps: list[Step], key: Callable[[Step], str]) -> dict[str, list[int]]:
    """The indices of the steps that share a key, by planned start."""
    groups = defaultdict(list)
    for index in sorted(range(len(steps)), key=lambda index: steps[index].start):
        groups[key(steps[index])].append(index)
    return groups


class QuoteModel:
    """Each step that has not begun has a slip; each rush step picks a machine and a queue place."""

    def __init__(self, problem: Problem, settled: list[int]) -> None:
        self.problem = problem
        self.model = cp_model.CpModel()
        self.settled = [start - problem.now for start in settled]
        self.durations = [step.duration for step in problem.steps]
        last = max(map(sum, zip(self.settled, self.durations, strict=True)))
        self.horizon = max(last, 0) + sum(max(options.values()) for options in problem.rush)
        self.slips = {
            index: self.model.new_int_var(0, self.horizon, f"slip {index}")
            for index, start in enumerate(self.settled)
            if start >= 0
        }
        self.queues = grouped(problem.steps, lambda step: step.machine)
        for machine in problem.unlimited:
            self.queues.pop(machine, None)
        self.keep_queues()
        delays = [self.keep_chain(c) for c in grouped(problem.steps, lambda s: s.order).values()]
        self.model.minimize(HOLD_RATE * self.place_rush_order() + DELAY_RATE * sum(delays))

    def start(self, step: int) -> Minutes:
        return self.settled[step] + self.slips.get(step, 0)

    def finish(self, step: int) -> Minutes:
        return self.start(step) + self.durations[step]

    def keep_queues(self) -> None:
        for queue in self.queues.values():
            for ahead, step in pairwise(queue):
                if step in self.slips:
                    self.model.add(self.start(step) >= self.finish(ahead))

    def keep_chain(self, chain: list[int]) -> Minutes:
        """Keeps an order's steps in sequence, with their lags, and gives the order's delay."""
        planned = self.problem.steps
        for previous, step in pairwise(chain):
            if step in self.slips:
                lag = min(0, planned[step].start - planned[previous].finish)
                self.model.add(self.start(step) >= self.finish(previous) + lag)
        movable = [step for step in chain if step in self.slips]
        if not movable:
            return 0
        if len(chain) == 1:
            return self.slips[chain[0]]
        promised = max(self.settled[step] + self.durations[step] for step in chain)
        delay = self.model.new_int_var(0, self.horizon, "delay")
        for step in movable:
            self.model.add(self.finish(step) <= promised + delay)
        return delay

    def place_rush_order(self) -> Minutes:
        """Chains the rush steps, and gives the time that the order spends on hold."""
        ready: Minutes = 0
        for options in self.problem.rush:
            start = self.model.new_int_var(0, self.horizon, "rush start")
            self.model.add(start >= ready)
            chosen = {machine: self.model.new_bool_var(machine) for machine in options}
            self.model.add_exactly_one(chosen.values())
            for machine, duration in options.items():
                self.join_queue(self.queues.get(machine, []), chosen[machine], start, duration)
            ready = start + sum(options[machine] * chosen[machine] for machine in options)
        return ready - sum(min(options.values()) for options in self.problem.rush)

    def join_queue(
        self, queue: list[int], chosen: cp_model.IntVar, start: cp_model.IntVar, duration: int
    ) -> None:
        """If this machine is chosen, a tail of its queue is behind the rush step."""
        behind = []
        for step in queue:
            if step in self.slips:
                is_behind = self.model.new_bool_var(f"{step} behind")
                self.model.add_implication(is_behind, chosen)
                self.model.add(self.start(step) >= start + duration).only_enforce_if(is_behind)
                self.model.add(start >= self.finish(step)).only_enforce_if([chosen, ~is_behind])
                behind.append(is_behind)
            elif self.settled[step] + self.durations[step] > 0:
                self.model.add(start >= self.finish(step)).only_enforce_if(chosen)
        for earlier, later in pairwise(behind):
            self.model.add_implication(earlier, later)


def solve(problem: Problem, settled: list[int], limit: float) -> Answer:
    """Times the solver alone, on two threads. Building the model is not counted."""
    model = QuoteModel(problem, settled).model
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = limit
    began = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    if status == cp_model.UNKNOWN:
        return Answer(None, seconds, proven=False)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise SystemExit(f"CP-SAT rejected the model: {solver.status_name(status)}")
    return Answer(solver.objective_value / 60, seconds, status == cp_model.OPTIMAL)
