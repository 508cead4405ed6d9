"""`ffa-teach grade` against `nbgrader autograde`, on the same simulated class of lesson 4.

Run from the top of the checkout: python -m benchmarks.grading [--count 100]
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import click
import psutil

from tests.grading.handing_in import LESSON, QUESTION, Work, grades, points, save
from tests.grading.nbgrader_course import NbgraderCourse


def simulated_class(count: int) -> dict[str, Work]:
    """Each exercise is wrong one time in ten, and blank one time in ten."""
    rng, blank = random.Random(4), Work(solved=False)
    works = {f"student{n:03}": Work(f"student{n:03}") for n in range(count)}
    for name, work in works.items():
        work.set(QUESTION, f"The answer of {name}.")
        for exercise in points():
            if (luck := rng.random()) < 0.1:
                work.set(exercise, blank[exercise]["source"])
            elif luck < 0.2:
                work.start_with(exercise, "return 1.0")
    return works


def timed(name: str, run: Callable[[], object]) -> float:
    start, before = time.perf_counter(), sum(os.times()[2:4])
    run()
    seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - before
    load = psutil.getloadavg()[0]
    print(f"{name:20}{seconds:7.1f} s, CPU {cpu:7.1f} s, load average {load:.1f}", flush=True)
    return seconds


@click.command()
@click.option("--count", type=click.IntRange(1), default=100, show_default=True)
def main(count: int) -> None:
    works = simulated_class(count)
    print(f"{count} submissions of {LESSON}, on {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        save(folder / "in", {f"{student}.ipynb": work for student, work in works.items()})
        course = NbgraderCourse(folder / "nbgrader", [LESSON])
        for student, work in works.items():
            course.submit(student, LESSON, work)

        command = [
            sys.executable,
            "-m",
            "ffa_teach",
            "grade",
            folder / "in",
            "--out",
            folder / "out",
        ]

        def grade() -> None:
            subprocess.run(command, check=True, capture_output=True)

        ours = timed("ffa-teach grade", grade)
        timed("the same, again", grade)
        theirs = timed("nbgrader autograde", lambda: course.run("autograde", LESSON))
        rows, scores = grades(folder / "out"), course.scores()
    same = sum(float(rows[student]["score"]) == scores[student, LESSON][0] for student in works)
    print(f"{theirs / ours:.1f} times as fast; the same score for {same} of {count}")


if __name__ == "__main__":
    main()
