"""Board one flight."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .aisle import Aisle
from .cabin import Cabin
from .history import Event, Snapshot, events, snapshot
from .inputs import Bools, Ints, Seed, as_count, as_generator
from .methods import FREE_FOR_ALL
from .rules import EnergyRule, LuggageRule
from .settings import Settings, as_settings


class Flight:
    """One boarded flight. Seats are numbered row * abreast + column."""

    def __init__(self, settings: Settings, aisle: Aisle) -> None:
        self.settings = settings
        self.cabin = settings.cabin
        self.passengers = settings.passengers
        self.boarding_time: int = aisle.step
        """The step in which the last passenger sat down."""
        self.luggage_times: Ints = np.array(aisle.luggage_times, int)
        """Steps of stowing for each passenger, in the order of entering."""
        self.seating_order: Ints = np.array(aisle.seating_order, int)
        """The seats in the order in which they were sat in."""
        self.occupied: Bools = np.zeros(self.cabin.energies.shape, bool)
        """Whether each seat ended up taken, shape (rows, abreast)."""
        self.occupied.flat[self.seating_order] = True
        self._log = aisle.log

    @cached_property
    def history(self) -> tuple[Event, ...]:
        """Everything that happened, in order."""
        return tuple(events(self._log))

    @property
    def choices_made_again(self) -> int:
        """How often somebody lost the seat they were heading for."""
        return sum(kind == "choose" for _, kind, _, _ in self._log) - self.passengers

    @property
    def turn_backs(self) -> int:
        """How many passengers had to turn back toward the door."""
        return sum(kind == "turn back" for _, kind, _, _ in self._log)

    def at(self, step: int) -> Snapshot:
        """The cabin and the aisle at the end of a step. Step 0 is the empty airplane."""
        step = as_count(step, "step")
        return snapshot(self.history, step, self.passengers, self.occupied.shape)

    def __repr__(self) -> str:
        return (
            f"Flight: {self.settings}\n"
            f"  boarding time       {self.boarding_time} steps\n"
            f"  choices made again  {self.choices_made_again}\n"
            f"  turned back         {self.turn_backs}"
        )


def board(
    cabin: Cabin | ArrayLike,
    *,
    temperature: float | ArrayLike = 1,
    passengers: int | None = None,
    mean_luggage_time: float = 50,
    method: str = FREE_FOR_ALL,
    seed: Seed = None,
    energy_rule: EnergyRule | Sequence[EnergyRule] | None = None,
    luggage_rule: LuggageRule | Sequence[LuggageRule] | None = None,
) -> Flight:
    """Simulate the boarding of one flight, step by step.

    cabin: a Cabin, or a table of seat energies in eV.
    temperature: in eV, from 0 to np.inf; or a list with one for each passenger.
    passengers: how many board. None fills the cabin.
    mean_luggage_time: tau, in steps. Each passenger needs from 0 to 2 tau, uniformly.
    method: "free-for-all", or one of the assigned-seat methods in METHODS.
    seed: a whole number or a NumPy Generator, to make the flight repeatable.
    energy_rule, luggage_rule: functions of a Situation that extend the model.
    """
    settings = as_settings(
        cabin, temperature, passengers, mean_luggage_time, method, energy_rule, luggage_rule
    )
    return Flight(settings, settings.fly(as_generator(seed)))
