"""Board many flights with the same settings."""

import pickle
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .cabin import Cabin
from .inputs import Ints, Seed, as_generator
from .methods import FREE_FOR_ALL
from .rules import EnergyRule, LuggageRule
from .seatings import SEAT_NUMBER, Seatings, as_flights, batches, spread
from .settings import Settings, as_settings

SEATS_IN_A_TASK = 3000  # 25 nominal flights: enough to be worth sending to another process
TASKS_AHEAD = 256  # keeps a large machine busy, yet Ctrl-C has little to cancel
PROGRESS_DELAY = 5  # seconds before a run counts as long

Batch: TypeAlias = tuple[list[int], Ints]  # boarding times, seating orders


class Ensemble(Seatings):
    """Many boarded flights: their times, and all that `Seatings` knows about their seats."""

    def __init__(self, settings: Settings, boarding_times: Ints, seating_order: Ints) -> None:
        super().__init__(settings.cabin, seating_order)
        self.settings = settings
        self.boarding_times = boarding_times
        """In steps, shape (flights,)."""

    @property
    def mean_time(self) -> float:
        """The mean boarding time, in steps."""
        return float(self.boarding_times.mean())

    @property
    def time_spread(self) -> float:
        """The standard deviation of the boarding times: how much flights differ, in steps."""
        return spread(self.boarding_times)

    @property
    def time_error(self) -> float:
        """The standard error of `mean_time`: spread / sqrt(flights), in steps."""
        return float(self.time_spread / np.sqrt(self.flights))

    def __repr__(self) -> str:
        return (
            f"{self.flights} flights: {self.settings}\n"
            f"  boarding time  {self.mean_time:.0f} ± {self.time_error:.0f} steps "
            "(mean ± standard error)\n"
            f"  spread         {self.time_spread:.0f} steps (standard deviation)\n"
            f"  {self._by_seat_type()}"
        )


def board_many(
    cabin: Cabin | ArrayLike,
    flights: int = 100,
    *,
    temperature: float | ArrayLike = 1,
    passengers: int | None = None,
    mean_luggage_time: float = 50,
    method: str = FREE_FOR_ALL,
    seed: Seed = None,
    energy_rule: EnergyRule | Sequence[EnergyRule] | None = None,
    luggage_rule: LuggageRule | Sequence[LuggageRule] | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Ensemble:
    """Simulate many flights. The keywords are those of `board`, and:

    executor: any concurrent.futures executor to share the work. Each flight has its own
        random stream, spawned from the seed, so the flights are those of a serial run.
    progress: whether a run that lasts more than a few seconds shows a progress bar.
    """
    settings = as_settings(
        cabin, temperature, passengers, mean_luggage_time, method, energy_rule, luggage_rule
    )
    flights = as_flights(flights, settings.cabin)
    with progress_bar(flights, progress) as bar:
        return fly_ensemble(settings, flights, as_generator(seed), executor, bar)


def progress_bar(flights: int, wanted: bool) -> Any:
    """A bar that counts flights, and stays hidden unless the run turns out to be long."""
    from tqdm import tqdm  # only here, so that the rest of the physics needs NumPy and SciPy alone

    # The bar stays: in a notebook, clearing it leaves a red strip that looks like an error.
    return tqdm(total=flights, unit=" flights", delay=PROGRESS_DELAY, disable=not wanted)


def fly_ensemble(
    settings: Settings, flights: int, rng: np.random.Generator, executor: Executor | None, bar: Any
) -> Ensemble:
    """Board the flights batch by batch, keeping only their times and seating orders."""
    times = np.empty(flights, int)
    order = np.empty((flights, settings.passengers), SEAT_NUMBER)
    slices = list(batches(flights, settings.cabin, SEATS_IN_A_TASK))
    streams = (rng.spawn(batch.stop - batch.start) for batch in slices)
    if executor is None:
        results = (_fly_batch(settings, batch) for batch in streams)
    else:
        results = _share_out(executor, settings, streams)  # type: ignore[assignment]
    for batch, result in zip(slices, results, strict=True):
        times[batch], order[batch] = result
        bar.update(batch.stop - batch.start)
    return Ensemble(settings, times, order)


def _fly_batch(settings: Settings, streams: list[np.random.Generator]) -> Batch:
    times, orders = [], []
    for stream in streams:
        aisle = settings.fly(stream)
        times.append(aisle.step)
        orders.append(aisle.seating_order)
    return times, np.array(orders, SEAT_NUMBER)


def _share_out(
    executor: Executor, settings: Settings, streams: Iterator[list[np.random.Generator]]
) -> Iterator[Batch]:
    """Results in order. Unlike executor.map, this does not make every stream up front."""
    _check_executor(executor, settings)
    pending: deque[Future[Batch]] = deque()
    try:
        for batch in streams:
            pending.append(executor.submit(_fly_batch, settings, batch))
            if len(pending) > TASKS_AHEAD:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _check_executor(executor: Any, settings: Settings) -> None:
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(
            f"executor must be a running executor, not {executor!r:.60}. Write "
            "`with concurrent.futures.ProcessPoolExecutor() as pool:` and pass executor=pool."
        )
    if isinstance(executor, ProcessPoolExecutor):
        try:
            pickle.dumps(settings)
        except (pickle.PicklingError, AttributeError) as error:
            raise TypeError(
                "A lambda or nested function cannot be sent to another process. Define the "
                "rule with def at the top of a module, or leave out executor."
            ) from error
