"""The settings of a flight, checked once and then used for any number of flights."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .aisle import Aisle
from .cabin import Cabin, as_cabin
from .choosing import FreeChoice, Tickets
from .inputs import Floats, as_choice, as_number, as_passengers, as_temperature
from .methods import FREE_FOR_ALL, METHODS, assign_seats
from .rules import AisleWithRules, EnergyRule, LuggageRule, as_rules

MAX_MEAN_LUGGAGE_TIME = 1_000_000


@dataclass(frozen=True, eq=False)
class Settings:
    """Everything about a flight but its random numbers. `board` explains each field."""

    cabin: Cabin
    temperature: float | Floats
    passengers: int
    mean_luggage_time: float
    method: str
    energy_rules: tuple[EnergyRule, ...]
    luggage_rules: tuple[LuggageRule, ...]

    def fly(self, rng: np.random.Generator) -> Aisle:
        """Board one flight."""
        # Luggage is drawn first, so one seed gives every method the same bags.
        longest = round(2 * self.mean_luggage_time)
        luggage = rng.integers(0, longest, self.passengers, endpoint=True).tolist()

        shared = self.temperature if isinstance(self.temperature, float) else None
        chooser: FreeChoice | Tickets
        if self.method == FREE_FOR_ALL:
            chooser = FreeChoice(self.cabin, 1.0 if shared is None else shared, rng)
        else:
            chooser = Tickets(assign_seats(self.cabin, self.method, self.passengers, rng))

        if shared is None or self.energy_rules or self.luggage_rules:
            each = np.broadcast_to(self.temperature, self.passengers)
            aisle: Aisle = AisleWithRules(
                self.cabin, chooser, luggage, each, self.energy_rules, self.luggage_rules, rng
            )
        else:
            aisle = Aisle(self.cabin, chooser, luggage)
        aisle.run()
        return aisle

    def __str__(self) -> str:
        parts = [self.method, f"{self.passengers} passengers in {self.cabin.seats} seats"]
        if self.method == FREE_FOR_ALL:
            shared = isinstance(self.temperature, float)
            parts.append(f"T = {self.temperature:g} eV" if shared else "a temperature each")
        parts.append(
            "own luggage rule" if self.luggage_rules else f"tau = {self.mean_luggage_time:g} steps"
        )
        if self.energy_rules:
            parts.append("own energy rule")
        return ", ".join(parts)


def as_settings(
    cabin: Any,
    temperature: Any,
    passengers: Any,
    mean_luggage_time: Any,
    method: Any,
    energy_rule: Any,
    luggage_rule: Any,
) -> Settings:
    """Check the arguments that `board` and `board_many` share."""
    cabin = as_cabin(cabin)
    passengers = as_passengers(passengers, cabin.seats)
    method = as_choice(method, "boarding method", METHODS)
    energy_rules = as_rules(energy_rule, "energy_rule")
    if energy_rules and method != FREE_FOR_ALL:
        raise ValueError(
            f"With method={method!r} nobody chooses a seat, so an energy_rule would do nothing. "
            f"Leave it out, or use method={FREE_FOR_ALL!r}."
        )
    return Settings(
        cabin,
        as_temperatures(temperature, passengers),
        passengers,
        _as_mean_luggage_time(mean_luggage_time),
        method,
        energy_rules,
        as_rules(luggage_rule, "luggage_rule"),
    )


def as_temperatures(value: Any, passengers: int) -> float | Floats:
    """One temperature for everybody, or an array with one for each passenger."""
    if np.ndim(value) == 0:
        return as_temperature(value)
    if np.shape(value) != (passengers,):
        raise ValueError(
            f"temperature has shape {np.shape(value)}, but there are {passengers} passengers. "
            "Give one number, or one for each passenger. To try several in turn, use sweep."
        )
    return np.array([as_temperature(one) for one in value])


def _as_mean_luggage_time(value: Any) -> float:
    tau = as_number(value, "mean_luggage_time")
    if not 0 <= tau <= MAX_MEAN_LUGGAGE_TIME:
        raise ValueError(
            f"mean_luggage_time is {tau:g}. Give from 0 to {MAX_MEAN_LUGGAGE_TIME:,} steps."
        )
    if abs(2 * tau - round(2 * tau)) > 1e-9:
        raise ValueError(
            f"mean_luggage_time is {tau:g}, but luggage takes a whole number of steps from 0 to "
            f"twice the mean, so the mean is a multiple of 0.5. Try {round(2 * tau) / 2:g}."
        )
    return tau
