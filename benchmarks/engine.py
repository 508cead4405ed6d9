"""The boarding engine against the plain step-by-step one, and how its cost grows.

Run from the top of the checkout: python -m benchmarks.engine
"""

import subprocess
import sys
import time
from collections.abc import Callable

import ffa_teach as ffa
from tests.physics.plain_engine import PlainFlight

NOMINAL = ffa.Cabin()
HALF_FULL = {"passengers": 60, "mean_luggage_time": 15}
MEMORY = """
import psutil, ffa_teach as ffa
many = ffa.board_many(ffa.Cabin(), 10_000, seed=1, progress=False)
many.by_level(), many.occupancy
print(psutil.Process().memory_info().rss / 1e6)
"""


def many(cabin: ffa.Cabin, flights: int, **keywords: object) -> Callable[[], int]:
    return lambda: ffa.board_many(cabin, flights, seed=1, progress=False, **keywords).flights


def plain(flights: int, **keywords: object) -> Callable[[], int]:
    return lambda: len([PlainFlight(NOMINAL, seed=s, **keywords).run() for s in range(flights)])


def milliseconds(runs: dict[str, Callable[[], int]], rounds: int = 5) -> dict[str, float]:
    """CPU time a flight. The runs take turns and the best round counts, to shed other load."""
    best = dict.fromkeys(runs, float("inf"))
    for _ in range(rounds):
        for name, run in runs.items():
            start = time.process_time()
            flights = run()
            best[name] = min(best[name], 1000 * (time.process_time() - start) / flights)
    return best


def main() -> None:
    ms = milliseconds(
        {
            "nominal": many(NOMINAL, 100),
            "nominal, plain engine": plain(10),
            "half full": many(NOMINAL, 300, **HALF_FULL),
            "half full, plain engine": plain(20, **HALF_FULL),
            "10 times the rows": many(ffa.Cabin(rows=200), 3),
            "10 times the flights": many(NOMINAL, 1000),
            "teleported": lambda: ffa.teleport(NOMINAL, 10_000, seed=1).flights,
        }
    )
    for name, cost in ms.items():
        print(f"{name:26}{cost:9.3f} ms a flight")
    print()
    for case in ("nominal", "half full"):
        print(f"{case}: {ms[f'{case}, plain engine'] / ms[case]:.1f} times as fast as plain")
    print(f"10 times the rows: {ms['10 times the rows'] / ms['nominal']:.0f} times the cost")
    print(f"10 times the flights: {10 * ms['10 times the flights'] / ms['nominal']:.1f} times")
    megabytes = float(subprocess.check_output([sys.executable, "-c", MEMORY]))
    print(f"whole process after 10,000 flights: {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
