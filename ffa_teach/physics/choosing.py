"""Where a passenger heads: to a seat drawn with Boltzmann's weights, or the one on a ticket.

Seats are numbered along the rows: seat = row * abreast + column.
"""

import math
from collections.abc import Sequence

import numpy as np

from .boltzmann import boltzmann_weights
from .cabin import Cabin
from .inputs import Floats

# Below this, stored weights are close to underflow and no longer in proportion.
SMALLEST_SAFE_SUM = 1e-200


def draw_seat(energies: Floats, temperature: float, rng: np.random.Generator) -> int | None:
    """Draw an index with probability exp(-e / T) / Z; None if every seat is taken (+inf)."""
    if energies.min() == math.inf:
        return None
    running_sum = boltzmann_weights(energies, temperature).cumsum()
    return int(running_sum.searchsorted(rng.random() * running_sum[-1], side="right"))


class FreeChoice:
    """Free-for-all: each passenger draws among the seats that nobody sits in yet."""

    def __init__(self, cabin: Cabin, temperature: float, rng: np.random.Generator) -> None:
        self.temperature = temperature
        self.rng = rng
        self.energies = cabin.levels.seat_energies().ravel()
        self.weights = boltzmann_weights(self.energies, temperature)

    def choose(self, passenger: int, start: int, stop: int) -> int | None:
        """A free seat from number `start` up to, but not including, `stop`; or None."""
        # This is draw_seat, except that the exponentials are worked out once a flight.
        running_sum = np.add.accumulate(self.weights[start:stop])
        total = running_sum.item(-1)
        if total > SMALLEST_SAFE_SUM:
            return start + int(running_sum.searchsorted(self.rng.random() * total, "right"))
        seat = draw_seat(self.energies[start:stop], self.temperature, self.rng)
        return None if seat is None else start + seat

    def take(self, seat: int) -> None:
        """Someone has sat down, so this seat leaves the partition function."""
        self.energies[seat] = math.inf
        self.weights[seat] = 0.0


class Tickets:
    """Assigned seats: each passenger's seat is fixed in advance, so nobody ever loses one."""

    def __init__(self, seats: Sequence[int]) -> None:
        self.seats = seats

    def choose(self, passenger: int, start: int, stop: int) -> int | None:
        """The seat on this passenger's ticket."""
        return self.seats[passenger]

    def take(self, seat: int) -> None:
        """Sitting down changes nobody else's ticket."""
