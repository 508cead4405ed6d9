"""The cabin: rows of seats, each seat with an energy. The lower it is, the better the seat."""

import dataclasses
import string
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .inputs import Floats, as_choice, as_count, as_energies, as_number
from .levels import Levels, energy_levels

MAX_ROWS = 1000
MAX_ABREAST = 26  # one letter a seat
SEAT_TYPES = ("aisle", "window", "middle")

Array = TypeVar("Array", bound=np.ndarray)


@dataclasses.dataclass(frozen=True, repr=False)
class Cabin:
    """Rows of seats, A B C | D E F, with energy e = e_type + slope * row, in eV.

    `aisle`, `window` and `middle` are the energies in the front row (row 0), and `slope` is
    what each row further back adds. The defaults are the nominal cabin of Steffen (2008).
    A cabin never changes: `replace` makes an altered copy, `from_energies` any other layout.
    """

    rows: int = 20
    aisle: float = -8
    window: float = -7
    middle: float = -5
    slope: float = 0.25
    # Set by from_energies: a table added to the energies above, and where its aisle runs.
    _table: tuple[tuple[float, ...], ...] = dataclasses.field(default=(), kw_only=True)
    _left: int = dataclasses.field(default=3, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", as_count(self.rows, "rows", 1, MAX_ROWS))
        for name in (*SEAT_TYPES, "slope"):
            object.__setattr__(self, name, as_number(getattr(self, name), name))
        if self._table and len(self._table) != self.rows:
            raise ValueError("To change this cabin's rows, give from_energies a new table.")

    @classmethod
    def from_energies(cls, energies: ArrayLike, left: int | None = None) -> "Cabin":
        """A cabin from a table of energies in eV: one line a row, +inf for no seat.

        `left` seats lie to the left of the aisle; by default half of them, rounded down.
        """
        table = as_energies(energies)
        if table.ndim != 2:
            raise ValueError(
                f"A cabin needs a table of rows by seats, but energies has shape {table.shape}. "
                "For six abreast, use np.reshape(energies, (-1, 6))."
            )
        if np.isinf(table).all():
            raise ValueError("Every energy is +inf, so there is no seat. Make one finite.")
        abreast = as_count(table.shape[1], "The number of seats abreast", 1, MAX_ABREAST)
        left = abreast // 2 if left is None else as_count(left, "left", 0, abreast)
        return cls(len(table), 0, 0, 0, 0, _table=tuple(map(tuple, table.tolist())), _left=left)

    def replace(self, **changes: float) -> "Cabin":
        """A copy with some values changed. On a cabin made from a table, they add to it."""
        names = ("rows", *SEAT_TYPES, "slope")
        known: dict[str, Any] = {as_choice(k, "cabin value", names): v for k, v in changes.items()}
        return dataclasses.replace(self, **known)

    @property
    def abreast(self) -> int:
        """Seats in a row."""
        return len(self._table[0]) if self._table else 6

    @property
    def left(self) -> int:
        """Seats to the left of the aisle."""
        return self._left

    @property
    def letters(self) -> str:
        """The letters of a row's seats."""
        return string.ascii_uppercase[: self.abreast]

    @cached_property
    def seats(self) -> int:
        """Number of seats."""
        return int(np.isfinite(self.energies).sum())

    @cached_property
    def seat_types(self) -> NDArray[np.str_]:
        """The word "window", "middle" or "aisle" for each seat, shaped like `energies`."""
        row = np.full(self.abreast, "middle")
        row[max(self.left - 1, 0) : self.left + 1] = "aisle"
        if self.left > 0:
            row[0] = "window"
        if self.left < self.abreast:
            row[-1] = "window"
        return _read_only(np.tile(row, (self.rows, 1)))

    @cached_property
    def energies(self) -> Floats:
        """Energy of each seat in eV, shape (rows, abreast). Read-only: copy it to change it."""
        front_row = np.array([getattr(self, kind) for kind in self.seat_types[0]])
        trend = self.slope * np.arange(self.rows)[:, np.newaxis]
        return _read_only(front_row + trend + np.array(self._table or 0.0))

    @cached_property
    def levels(self) -> Levels:
        """The cabin's distinct energies and their degeneracies."""
        return Levels._make(_read_only(part) for part in energy_levels(self.energies))

    def seat_name(self, seat: int) -> str:
        """The boarding-pass name of a seat's number: 0 is "1A", and 8 is "2C" at six abreast."""
        row, column = divmod(as_count(seat, "seat", 0, self.energies.size - 1), self.abreast)
        return f"{row + 1}{self.letters[column]}"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        """Let a cabin stand wherever energies are asked for."""
        return np.array(self.energies, dtype=dtype)

    def __getstate__(self) -> dict[str, Any]:
        """Copy the fields alone, since a copied array would no longer be read-only."""
        return dataclasses.asdict(self)

    def __repr__(self) -> str:
        if self._table:
            return f"<Cabin of {self.rows} rows, {self.abreast} abreast, {self.seats} seats>"
        values = ", ".join(f"{name}={getattr(self, name):g}" for name in (*SEAT_TYPES, "slope"))
        return f"Cabin(rows={self.rows}, {values})"


def as_cabin(cabin: Cabin | ArrayLike) -> Cabin:
    """A cabin as it is, or one made from a table of energies."""
    if cabin is Cabin:
        raise TypeError("Cabin is the class. Make a cabin by calling it: Cabin().")
    return cabin if isinstance(cabin, Cabin) else Cabin.from_energies(cabin)


def _read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
