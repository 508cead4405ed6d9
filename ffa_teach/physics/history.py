"""What happened on a flight, and the cabin and aisle rebuilt from it at any step."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .inputs import Bools, Ints

# The engine's shorthand for events: (step, kind, passenger, value). To save time, a "walk"
# lists all who moved, and its value is +1 (toward the back) or -1 (toward the door).
Log: TypeAlias = list[tuple[int, str, Any, int]]


class Event(NamedTuple):
    """One thing that one passenger did. Passengers are numbered from 0 as they enter."""

    step: int
    kind: str
    """One of "enter", "choose", "walk", "turn back", "step in" and "sit"."""
    passenger: int
    cell: int
    """Where they are afterwards: 0 is the door, 1 is beside the front row."""
    seat: int
    """The seat they want or sit in, as row * abreast + column; -1 if they have none."""


class Snapshot(NamedTuple):
    """The airplane at the end of a step."""

    step: int
    occupied: Bools
    """Whether someone sits in each seat, shape (rows, abreast)."""
    aisle: Ints
    """The passenger in each cell, door first; -1 if empty. Those who turned back are in none."""
    cell: Ints
    """The cell each passenger is in or beside; -1 at the gate."""
    seat: Ints
    """The seat each passenger wants or sits in; -1 if they have none."""
    activity: NDArray[np.str_]
    """For each passenger: "gate", "walking", "waiting", "stowing", "turning back", "seated"."""


def events(log: Log) -> Iterator[Event]:
    """Spell out the engine's log, one event for each thing each passenger did."""
    cell: dict[int, int] = {}
    seat: dict[int, int] = {}
    for step, kind, who, value in log:
        for passenger in who if kind == "walk" else [who]:
            if kind == "walk":
                cell[passenger] += value
            elif kind in ("enter", "turn back"):
                cell[passenger], seat[passenger] = value, -1
            elif kind == "choose":
                seat[passenger] = value
            yield Event(step, kind, passenger, cell[passenger], seat[passenger])


def snapshot(
    history: Iterable[Event], step: int, passengers: int, shape: tuple[int, ...]
) -> Snapshot:
    """Rebuild the airplane at the end of `step` from each passenger's latest event."""
    latest = {event.passenger: event for event in history if event.step <= step}
    occupied = np.zeros(shape, bool)
    aisle = np.full(shape[0] + 1, -1)
    cell, seat = np.full((2, passengers), -1)
    activity = np.full(passengers, "gate", dtype="U12")
    for passenger, event in latest.items():
        cell[passenger], seat[passenger] = event.cell, event.seat
        activity[passenger] = _activity(event, step, abreast=shape[1])
        if event.kind == "sit":
            occupied.flat[event.seat] = True
        elif event.seat >= 0:
            aisle[event.cell] = passenger
    return Snapshot(step, occupied, aisle, cell, seat, activity)


def _activity(latest: Event, step: int, abreast: int) -> str:
    if latest.kind == "sit":
        return "seated"
    if latest.seat < 0:
        return "turning back"
    if latest.cell == latest.seat // abreast + 1:
        return "stowing"
    return "walking" if latest.kind == "walk" and latest.step == step else "waiting"
