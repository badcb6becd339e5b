"""Runs TimefoldInsertion.java with the solver's jars, which the `timefold` package carries."""

import os
import subprocess
import tempfile
from importlib import metadata
from pathlib import Path

from problem import DELAY_RATE, HOLD_RATE, Answer, Problem

SOURCE = Path(__file__).resolve().parent / "TimefoldInsertion.java"


def solver_jars() -> list[str]:
    """The jars, less the Python bridge and its logger, which need an interpreter beside them."""
    return [
        str(file.locate())
        for file in metadata.files("timefold") or []
        if file.suffix == ".jar" and not any(part in file.name for part in ("python", "logback"))
    ]


def solve_all(problems: list[Problem]) -> list[Answer]:
    """Times one-machine insertions at time 0 in one JVM, so that later ones find it warm."""
    lines = []
    for problem in problems:
        (duration,) = problem.rush[0].values()
        booked = [number for step in problem.steps for number in (step.start, step.duration)]
        lines.append(" ".join(map(str, [HOLD_RATE, DELAY_RATE, duration, *booked])))
    with tempfile.TemporaryDirectory() as classes:
        path = os.pathsep.join([*solver_jars(), classes])
        subprocess.run(["javac", "-cp", path, "-d", classes, SOURCE], check=True)
        java = ["java", "-Xmx3g", "-cp", path, SOURCE.stem]
        output = subprocess.check_output(java, input="\n".join(lines), text=True)
    results = (line.split() for line in output.splitlines())
    return [Answer(int(cost) / 60, int(nanos) / 1e9) for cost, nanos in results]
