"""What boarding gives, what equilibrium gives, and the seat changes that lead between them.

Energies and temperatures are in eV, with T from 0 to infinity inclusive. Entropies and
heat capacities are in units of k_B. A seat at +inf is never filled.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from .canonical import canonical_energy, canonical_heat_capacity, canonical_occupancy, fermi_seats
from .fermi import fermi_energy
from .inputs import Seed, as_generator, as_number, as_temperature
from .levels import energy_levels
from .seatings import SEAT_NUMBER, Seatings, batches
from .sequential import sequential_nu, sequential_occupancy

__all__ = [
    "canonical_energy",
    "canonical_heat_capacity",
    "canonical_occupancy",
    "change_seats",
    "energy",
    "entropy",
    "heat_capacity",
    "sequential_nu",
    "sequential_occupancy",
    "sommerfeld_slope",
]

MAX_ATTEMPTS = 1_000_000  # on one flight, all its passengers together
MAX_ATTEMPTS_IN_ALL = 1_000_000_000


def change_seats(
    seatings: Seatings, temperature: float, attempts: float, *, seed: Seed = None
) -> Seatings:
    """Let people try other seats, `attempts` times a passenger on average (Metropolis).

    In one attempt a random passenger looks at a random empty seat, and moves there with
    probability min(1, exp(-(e_new - e_old) / T)). The flights passed in are not changed.
    In those returned, `seating_order` lists where each passenger sits now.
    """
    if not isinstance(seatings, Seatings):
        raise TypeError(
            f"seatings must be what teleport or board_many returns, not {seatings!r:.40}."
        )
    temperature, rng = as_temperature(temperature), as_generator(seed)
    cabin, passengers = seatings.cabin, seatings.passengers
    moves = _as_moves(attempts, seatings)
    energies = cabin.levels.seat_energies().ravel()
    taken = seatings.seating_order.astype(SEAT_NUMBER)
    if passengers in (0, cabin.seats):
        return Seatings(cabin, taken)

    for batch in batches(seatings.flights, cabin):
        seats = taken[batch]
        flights = np.arange(len(seats))
        is_empty = ~seatings.occupied[batch].reshape(len(seats), -1) & np.isfinite(energies)
        empty = np.nonzero(is_empty)[1].reshape(len(seats), -1)
        for _ in range(moves):  # one attempt on every flight at once
            who = rng.integers(passengers, size=len(seats))
            where = rng.integers(empty.shape[1], size=len(seats))
            old, new = seats[flights, who], empty[flights, where]
            # An exponential draw exceeds x with probability exp(-x), and needs no 1 / T.
            with np.errstate(over="ignore", under="ignore"):
                allowance = temperature * rng.standard_exponential(len(seats))
            accepted = energies[new] - energies[old] <= allowance
            seats[flights, who] = np.where(accepted, new, old)
            empty[flights, where] = np.where(accepted, old, new)
    return Seatings(cabin, taken)


def _as_moves(attempts: float, seatings: Seatings) -> int:
    attempts = as_number(attempts, "attempts")
    limit = min(MAX_ATTEMPTS, MAX_ATTEMPTS_IN_ALL / seatings.flights) // max(seatings.passengers, 1)
    if not 0 <= attempts <= limit:
        raise ValueError(
            f"attempts is {attempts:g}. For these flights give from 0 to {limit:,.0f} a passenger."
        )
    return round(attempts * seatings.passengers)


def energy(energies: ArrayLike, passengers: int, temperature: float) -> float:
    """E = sum n e for the Fermi-Dirac cabin, in eV."""
    seats, n, _ = fermi_seats(energies, passengers, temperature)
    with np.errstate(under="ignore"):
        return float(np.sum(n * seats))


def entropy(energies: ArrayLike, passengers: int, temperature: float) -> float:
    """S = -sum (n ln n + (1 - n) ln(1 - n)) for the Fermi-Dirac cabin.

    It stays above zero at T = 0 if a level is part-filled.
    """
    _, n, holes = fermi_seats(energies, passengers, temperature)
    return float(np.sum(entr(n) + entr(holes)))


def heat_capacity(energies: ArrayLike, passengers: int, temperature: float) -> float:
    """C = dE/dT for the Fermi-Dirac cabin, with mu moving so as to keep N fixed.

    C = sum w (e - <e>)^2 / T^2, where w = n (1 - n) and <e> is the mean weighted by w.
    """
    seats, n, holes = fermi_seats(energies, passengers, temperature)
    with np.errstate(under="ignore"):
        weights = n * holes
        if temperature == 0 or not weights.any():
            return 0.0
        # Measured from the seat that matters most, no digit is lost however cold it is.
        x = (seats[weights > 0] - seats[weights.argmax()]) / temperature
        weights = weights[weights > 0]
        return float(np.sum(weights * (x - np.average(x, weights=weights)) ** 2))


def sommerfeld_slope(energies: ArrayLike, passengers: int, width: float = 0.5) -> float:
    """The slope of C = (pi^2 / 3) g T, in k_B per eV, where g is the seats per eV.

    g is averaged from `width` eV below the Fermi energy to `width` above. The line holds
    while T is well below the spread of the seats, but not far below the level spacing.
    """
    levels, centre = energy_levels(energies), fermi_energy(energies, passengers)
    width = as_number(width, "width")
    if width <= 0:
        raise ValueError(f"width is {width:g} eV. Give a few level spacings, such as 0.5.")
    if len(levels.energies) < 2:
        raise ValueError("All seats have one energy, so there is no density of seats per eV.")
    if passengers in (0, None, levels.degeneracy.sum()):
        return 0.0  # nobody can move
    # Smooth the staircase that counts the seats below e by joining the middles of its steps.
    counted = levels.degeneracy.cumsum() - levels.degeneracy / 2
    below, above = np.interp([centre - width, centre + width], levels.energies, counted)
    return float(math.pi**2 / 3 * (above - below) / (2 * width))
