"""The two places where the model can be extended: seat energies and luggage times.

A rule is a function of the `Situation` that a passenger is in:

- an energy rule returns the seat energies as that passenger sees them while choosing;
- a luggage rule returns the steps that passenger needs at their row before sitting.

Several rules in a list act in turn, each on what the one before it returned.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .aisle import Aisle, Passenger
from .cabin import Cabin
from .choosing import FreeChoice, Tickets, draw_seat
from .inputs import Bools, Floats, as_energies, as_number


class Situation(NamedTuple):
    """All that a rule may look at. Its arrays are copies, so changing them does no harm."""

    cabin: Cabin
    step: int
    passenger: int
    """Their place in the queue, from 0."""
    row: int
    """The row they stand beside, from 0; -1 at the door."""
    column: int | None
    """For a luggage rule, the column of their seat; None while they choose."""
    occupied: Bools
    """Whether someone sits in each seat, shape (rows, abreast)."""
    standing: Bools
    """Whether someone else stands in the aisle beside each row, shape (rows,)."""
    energies: Floats
    """Seat energies in eV, shape (rows, abreast). Taken seats are ruled out afterwards."""
    luggage: float
    """Their luggage time in steps."""
    rng: np.random.Generator
    """Draw any random numbers from this, so that a seed repeats the flight."""


EnergyRule: TypeAlias = Callable[[Situation], ArrayLike]
LuggageRule: TypeAlias = Callable[[Situation], float]


def as_rules(rules: Any, name: str) -> tuple[Callable[[Situation], Any], ...]:
    """No rule, one rule or a list of rules, as a tuple."""
    if rules is None:
        return ()
    listed = tuple(rules) if isinstance(rules, list | tuple) else (rules,)
    if not all(callable(rule) for rule in listed):
        raise TypeError(
            f"{name} must be a function of the situation, or a list of them, not {rules!r:.60}. "
            f"Pass the function without calling it: {name}=my_rule."
        )
    return listed


class AisleWithRules(Aisle):
    """The same aisle, with rules behind its two decisions and a temperature for each person."""

    def __init__(
        self,
        cabin: Cabin,
        chooser: FreeChoice | Tickets,
        luggage: Sequence[int],
        temperatures: Floats,
        energy_rules: Sequence[EnergyRule],
        luggage_rules: Sequence[LuggageRule],
        rng: np.random.Generator,
    ) -> None:
        super().__init__(cabin, chooser, luggage)
        self.temperatures = temperatures
        self.energy_rules = energy_rules
        self.luggage_rules = luggage_rules
        self.rng = rng
        self.occupied = np.zeros(cabin.energies.shape, bool)

    def sit(self, sitters: list[Passenger]) -> list[int]:
        for person in sitters:
            self.occupied.flat[person.seat] = True
        return super().sit(sitters)

    def situation(self, person: Passenger, column: int | None = None) -> Situation:
        """The airplane as this passenger finds it."""
        standing = np.zeros(self.cabin.rows + 1, bool)
        standing[[other.cell for other in self.line if other is not person]] = True
        return Situation(
            cabin=self.cabin,
            step=self.step,
            passenger=person.number,
            row=person.cell - 1,
            column=column,
            occupied=self.occupied.copy(),
            standing=standing[1:],
            energies=self.cabin.energies.copy(),
            luggage=self.luggage_times[person.number],
            rng=self.rng,
        )

    def pick_seat(self, person: Passenger, start: int, stop: int) -> int | None:
        temperature = self.temperatures[person.number]
        if isinstance(self.chooser, Tickets) or (
            not self.energy_rules and temperature == self.chooser.temperature
        ):
            return super().pick_seat(person, start, stop)  # quicker, and nothing differs
        now = self.situation(person)
        for rule in self.energy_rules:
            now = now._replace(energies=self.checked_energies(rule(now)))
        gone = np.isinf(self.chooser.energies)
        on_offer = np.where(gone, np.inf, now.energies.ravel())[start:stop]
        seat = draw_seat(on_offer, temperature, self.rng)
        return None if seat is None else start + seat

    def luggage_time(self, person: Passenger) -> int:
        if self.luggage_rules:
            now = self.situation(person, person.seat % self.cabin.abreast)
            for rule in self.luggage_rules:
                now = now._replace(luggage=as_number(rule(now), "What a luggage rule returns"))
                if now.luggage < 0:
                    raise ValueError(
                        f"A luggage rule returned {now.luggage:g} steps. "
                        "A time cannot be negative: return max(0, steps)."
                    )
            self.luggage_times[person.number] = round(now.luggage)
        return super().luggage_time(person)

    def checked_energies(self, returned: Any) -> Floats:
        """What an energy rule returned, if every flight can still end with it."""
        shape = self.cabin.energies.shape
        if np.shape(returned) != shape:
            raise ValueError(
                f"An energy rule must return one energy a seat, shape {shape}, not "
                f"{returned!r:.60}. Start from situation.energies, and return the result."
            )
        energies = as_energies(returned)
        forbidden = np.isinf(energies) & np.isfinite(self.cabin.energies) & ~self.occupied
        if forbidden.any():
            raise ValueError(
                "An energy rule put a free seat at +inf, which could leave someone with "
                "nowhere to sit. Make it a last resort with a large energy, such as 1000."
            )
        return energies
