"""Turn observed seats, however they are given, into clean arrays with one line a flight."""

import re
import unicodedata
from typing import Any

import numpy as np

from .cabin import Cabin
from .inputs import Bools, Ints

MAX_OBSERVED_SEATS = 2_400_000  # flights times seats: 20,000 flights of the nominal cabin
DASH = r"\-\u2010-\u2015\u2212"
SEAT_NAME = re.compile(
    rf"(?:seat|row)?\s*([0-9]{{1,6}})[\s,./_{DASH}]*(?:seat\s*)?([a-z])"
    rf"|(?:seat\s*)?([a-z])[\s./_{DASH}]*([0-9]{{1,6}})",
    re.IGNORECASE | re.ASCII,
)


def seat_number(cabin: Cabin, name: str) -> int:
    """The number of a seat named as on a boarding pass: "12C", or "12c", "12-C", "C12"."""
    match = SEAT_NAME.fullmatch(unicodedata.normalize("NFKC", name).strip())
    if not match:
        raise ValueError(f"{name!r:.40} is not a seat. Write a row and a letter, such as 12C.")
    row, letter = int(match[1] or match[4]), (match[2] or match[3]).upper()
    column = cabin.letters.find(letter)
    if not 1 <= row <= cabin.rows or column < 0 or np.isinf(cabin.energies[row - 1, column]):
        raise ValueError(
            f"there is no seat {row}{letter}. The cabin has rows 1 to {cabin.rows} "
            f"and letters A to {cabin.letters[-1]}."
        )
    return (row - 1) * cabin.abreast + column


def as_orders(cabin: Cabin, seats: Any, *, repeats: bool = False) -> Ints:
    """Seat numbers in order, shape (flights, passengers), from numbers, names or flights."""
    seats = getattr(seats, "seating_order", seats)
    try:
        given = np.atleast_2d(seats.replace(",", " ").split() if isinstance(seats, str) else seats)
    except ValueError:
        raise ValueError("These flights differ in length. Fit them one at a time.") from None
    if given.size == 0:
        raise ValueError("No seat was chosen, so there is nothing to learn from. Give some seats.")
    if given.dtype.kind == "U":
        given = np.vectorize(lambda name: seat_number(cabin, str(name)))(given)
    if given.dtype.kind not in "iu" or given.ndim != 2:
        raise TypeError(
            "seats must list the seats in the order they were chosen, as whole numbers or as "
            f"names such as ['12C', '3A'], not {seats!r:.40}. For a map of True and False, "
            "use fit_seat_map."
        )
    _check_size(cabin, len(given))
    missing = given[~np.isin(given, np.flatnonzero(np.isfinite(cabin.energies)))]
    if missing.size:
        raise ValueError(
            f"There is no seat number {missing[0]}. Seats are numbered row * {cabin.abreast} + "
            f"column, from 0 to {cabin.energies.size - 1}."
        )
    ascending = np.sort(given, axis=1)
    twice = ascending[:, 1:][np.diff(ascending, axis=1) == 0]
    if twice.size and not repeats:
        raise ValueError(
            f"Seat {cabin.seat_name(twice[0])} is taken twice on one flight. If these are "
            "favourites in an empty cabin, use fit_energies with in_turn=False."
        )
    return given.astype(int)


def as_seat_maps(cabin: Cabin, occupied: Any) -> Bools:
    """Whether each seat is taken, shape (flights, seats), from seat maps or flights."""
    given = np.asarray(getattr(occupied, "occupied", occupied))
    shape = cabin.energies.shape
    if given.shape[-2:] != shape or not given.size or not np.isin(given, (0, 1)).all():
        raise ValueError(
            f"occupied must be True or False for each seat, shape {shape}, or a stack of such "
            "maps: pass flight.occupied or many.occupied, not an average such as many.occupancy."
        )
    maps = given.astype(bool).reshape(-1, cabin.energies.size)
    _check_size(cabin, len(maps))
    if maps[:, np.isinf(cabin.energies).ravel()].any():
        raise ValueError("occupied marks a place where this cabin has no seat. Check the cabin.")
    return maps


def count_by_group(groups: Ints, size: int) -> Ints:
    """For each line of `groups`, how often each of 0..size - 1 appears. -1 is not counted."""
    lines = np.arange(len(groups))[:, np.newaxis]
    counts = np.bincount((lines * size + groups)[groups >= 0], minlength=len(groups) * size)
    return counts.reshape(-1, size)


def _check_size(cabin: Cabin, flights: int) -> None:
    limit = MAX_OBSERVED_SEATS // cabin.energies.size
    if flights > limit:
        raise ValueError(f"{flights:,} flights are past the limit of {limit:,}. Use fewer.")
