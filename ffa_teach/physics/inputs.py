"""Turn what people type into clean numbers, or say what is wrong and how to mend it."""

import difflib
import math
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def as_number(value: Any, name: str, *, finite: bool = True) -> float:
    """One real number. NaN is always refused; infinity only if `finite`."""
    wrong_type = TypeError(f"{name} must be one number, such as 1 or 2.5, not {value!r:.60}.")
    if isinstance(value, str | bytes | bool | complex | list | tuple) or np.ndim(value) != 0:
        raise wrong_type
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise wrong_type from None
    if math.isnan(number):
        raise ValueError(f"{name} is NaN (not a number). Look for a 0/0 where you computed it.")
    if finite and math.isinf(number):
        raise ValueError(f"{name} is {number}. Give a finite number.")
    return number


def as_count(value: Any, name: str, lowest: int = 0, highest: float = math.inf) -> int:
    """A whole number within limits. A slider's 60.0 counts as 60."""
    number = as_number(value, name)
    if not number.is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}. Try {round(number)}.")
    if number < lowest:
        raise ValueError(f"{name} must be at least {lowest}, not {number:.0f}.")
    if number > highest:
        raise ValueError(f"{name} is {number:,.0f}, past the limit of {highest:,}. Use fewer.")
    return int(value)


def as_temperature(value: Any) -> float:
    """A temperature in eV, from 0 to infinity inclusive."""
    temperature = as_number(value, "temperature", finite=False)
    if temperature < 0:
        raise ValueError(
            f"temperature is {temperature:g}, but it cannot be negative. Use 0 for passengers "
            "who always take the best seat, up to np.inf for passengers who do not care."
        )
    return abs(temperature)  # -0.0 would flip the sign of everything divided by it


def as_energies(values: ArrayLike) -> Floats:
    """A new float array of energies in eV, of any shape. +inf marks a taken seat."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO" or values is None:
            raise TypeError
        energies = given.astype(float)
    except (TypeError, ValueError):
        raise TypeError(
            "energies must be real numbers in a list or array with rows of equal length, "
            f"such as cabin.energies or [-8, -7, -5], not {values!r:.60}."
        ) from None
    if energies.size == 0:
        raise ValueError("energies is empty. Give the energy of at least one seat.")
    if np.isnan(energies).any():
        where = np.argwhere(np.isnan(np.atleast_1d(energies)))[0].tolist()
        raise ValueError(
            f"energies holds NaN (not a number), first at index {where}. "
            "To mark a seat as taken, set its energy to np.inf."
        )
    if np.isneginf(energies).any():
        raise ValueError("energies holds -inf. A taken seat is +inf; any other is finite.")
    return energies


def as_passengers(value: Any, seats: int) -> int:
    """A number of passengers that fits into `seats` seats. None means a full cabin."""
    passengers = seats if value is None else as_count(value, "passengers")
    if passengers > seats:
        raise ValueError(
            f"{passengers} passengers do not fit into {seats} seats. "
            f"Use at most {seats} passengers, or a cabin with more rows."
        )
    return passengers


def as_choice(value: Any, name: str, choices: Collection[str]) -> str:
    """One of `choices`. Letter case, and spaces or underscores for hyphens, are forgiven."""
    spellings = {choice.replace("_", "-").lower(): choice for choice in choices}
    typed = str(value).strip().lower().replace("_", "-").replace(" ", "-")
    if typed in spellings:
        return spellings[typed]
    close = difflib.get_close_matches(typed, spellings, n=1)
    guess = f" Did you mean {spellings[close[0]]!r}?" if close else ""
    raise ValueError(f"There is no {name} {value!r}.{guess} Choose from: {', '.join(choices)}.")


def as_generator(seed: Any) -> np.random.Generator:
    """NumPy's random generator for a seed: a whole number, a Generator, or None for a new one."""
    if isinstance(seed, float | np.floating):
        seed = as_count(seed, "seed")
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a whole number from 0 up, a NumPy Generator or None, not {seed!r:.60}."
        ) from None
