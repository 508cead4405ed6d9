"""Energy levels: groups of seats that share one energy."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .inputs import Floats, Ints, as_energies

# In floating point 0.1 + 0.2 is not quite 0.3, so energies this close are one level.
RELATIVE_TOLERANCE = 1e-12


class Levels(NamedTuple):
    """The distinct energies in a set of seats."""

    energies: Floats
    """Energy of each level in eV, lowest first."""
    degeneracy: Ints
    """Number of seats in each level."""
    seat_level: Ints
    """The level that each seat belongs to, shaped like the seats; -1 for a seat at +inf."""

    def average(self, per_seat: ArrayLike) -> Floats:
        """Average a quantity that is given seat by seat over each level."""
        real = self.seat_level >= 0
        totals = np.bincount(self.seat_level[real], weights=np.asarray(per_seat, float)[real])
        return totals / self.degeneracy

    def seat_energies(self) -> Floats:
        """The seats' energies in eV, with those of one level exactly equal."""
        return np.append(self.energies, np.inf)[self.seat_level]


def energy_levels(energies: ArrayLike) -> Levels:
    """Group seats into levels, leaving out taken seats (+inf)."""
    energies = as_energies(energies)
    free = np.isfinite(energies)
    seat_level = np.full(energies.shape, -1)
    if not free.any():
        return Levels(np.empty(0), np.empty(0, int), seat_level)

    ascending = np.sort(energies[free])
    size = np.maximum(np.abs(ascending), np.median(np.abs(ascending)))
    starts_level = np.diff(ascending, prepend=-np.inf) > RELATIVE_TOLERANCE * size
    levels = ascending[starts_level]
    seat_level[free] = np.searchsorted(levels, energies[free], side="right") - 1
    return Levels(levels, np.bincount(seat_level[free]), seat_level)
