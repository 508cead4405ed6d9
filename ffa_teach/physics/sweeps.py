"""Vary one parameter, and board many flights at each of its values."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .cabin import SEAT_TYPES, Cabin, as_cabin
from .ensemble import Ensemble, fly_ensemble, progress_bar
from .inputs import Floats, Seed, as_choice, as_generator
from .methods import FREE_FOR_ALL
from .seatings import as_flights
from .settings import Settings, as_settings

CABIN_PARAMETERS = ("rows", *SEAT_TYPES, "slope")
FLIGHT_DEFAULTS = {
    "temperature": 1,
    "passengers": None,
    "mean_luggage_time": 50,
    "method": FREE_FOR_ALL,
    "energy_rule": None,
    "luggage_rule": None,
}
PARAMETERS = (*CABIN_PARAMETERS, "temperature", "passengers", "mean_luggage_time", "method")
MAX_SWEEP_SEATS = 120_000_000  # flights times seats, over all values


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """One ensemble for each value of a parameter. Times are in steps."""

    parameter: str
    values: NDArray[Any]
    ensembles: tuple[Ensemble, ...]

    @property
    def mean_times(self) -> Floats:
        """The mean boarding time at each value."""
        return np.array([many.mean_time for many in self.ensembles])

    @property
    def time_spreads(self) -> Floats:
        """The standard deviation of the boarding times at each value."""
        return np.array([many.time_spread for many in self.ensembles])

    @property
    def time_errors(self) -> Floats:
        """The standard error of each mean."""
        return np.array([many.time_error for many in self.ensembles])

    def __repr__(self) -> str:
        labels = [
            v if isinstance(v, str) else f"{round(v, 10) + 0:g}" for v in self.values.tolist()
        ]
        width = max(map(len, [self.parameter, *labels]))
        lines = [f"{self.parameter:>{width}}  mean time (steps)  spread"]
        for label, many in zip(labels, self.ensembles, strict=True):
            mean = f"{many.mean_time:.0f} ± {many.time_error:.0f}"
            lines.append(f"{label:>{width}}  {mean:>17}  {many.time_spread:6.0f}")
        return "\n".join(lines)


def sweep(
    cabin: Cabin | ArrayLike,
    parameter: str,
    values: Iterable[Any],
    flights: int = 100,
    *,
    seed: Seed = None,
    executor: Executor | None = None,
    progress: bool = True,
    **fixed: Any,
) -> Sweep:
    """Run `board_many` at each of the `values` of one parameter, with independent flights.

    parameter: "temperature", "passengers", "mean_luggage_time" or "method"; or, of the
        cabin, "rows", "aisle", "window", "middle" or "slope".
    fixed: any other keywords of `board`, the same at every value.
    """
    cabin, parameter = as_cabin(cabin), as_choice(parameter, "parameter", PARAMETERS)
    fixed = {as_choice(name, "keyword", FLIGHT_DEFAULTS): value for name, value in fixed.items()}
    if parameter in fixed:
        raise ValueError(f"{parameter} is being swept. Remove {parameter}= from the call.")
    listed = list(values) if np.iterable(values) and not isinstance(values, str) else []
    if not listed or any(value is None or np.ndim(value) for value in listed):
        raise ValueError(f"values must list the values of {parameter} to try, such as [1, 2, 5].")

    # Check every value before boarding anything: a typo in the last should not cost a wait.
    runs = [_settings_at(cabin, parameter, value, fixed) for value in listed]
    flights = min(as_flights(flights, run.cabin) for run in runs)
    if flights * sum(run.cabin.energies.size for run in runs) > MAX_SWEEP_SEATS:
        raise ValueError(
            f"This sweep is past the limit of {MAX_SWEEP_SEATS:,} for values x flights x seats. "
            "Use fewer values or fewer flights."
        )
    streams = as_generator(seed).spawn(len(runs))
    with progress_bar(flights * len(runs), progress) as bar:
        ensembles = tuple(
            fly_ensemble(run, flights, stream, executor, bar)
            for run, stream in zip(runs, streams, strict=True)
        )
    return Sweep(parameter, np.array(listed), ensembles)


def _settings_at(cabin: Cabin, parameter: str, value: Any, fixed: dict[str, Any]) -> Settings:
    if parameter in CABIN_PARAMETERS:
        return as_settings(cabin.replace(**{parameter: value}), **FLIGHT_DEFAULTS | fixed)
    return as_settings(cabin, **FLIGHT_DEFAULTS | fixed | {parameter: value})
