"""The boarding engine: passengers moving down the aisle, one time step after another.

The aisle is a line of cells. Cell 0 is the door, cell 1 lies beside the front row, and so
on. Beyond the last row there is always room. docs/model.md gives the rules in words.
"""

from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass

from .cabin import Cabin
from .choosing import FreeChoice, Tickets
from .history import Log

DOOR = 0


@dataclass(slots=True, eq=False)
class Passenger:
    """Someone who has come through the door and is not yet seated."""

    number: int
    cell: int = DOOR
    walking: bool = True
    seat: int = -1
    goal: int = -1  # the cell beside that seat
    luggage: int | None = None  # steps of stowing left; None until they reach their row


class Aisle:
    """One flight in progress. `run` boards it, and `log` then tells what happened."""

    def __init__(self, cabin: Cabin, chooser: FreeChoice | Tickets, luggage: Sequence[int]) -> None:
        self.cabin = cabin
        self.rows, self.abreast = cabin.energies.shape
        self.chooser = chooser
        self.luggage_times = list(luggage)
        self.step = 0
        self.entered = 0
        self.line: list[Passenger] = []  # furthest down the aisle first
        self.turned_back: list[Passenger] = []
        self.free_in_row = (cabin.energies < float("inf")).sum(axis=1).tolist()
        self.seating_order: list[int] = []
        self.log: Log = []

    def run(self) -> None:
        """Take steps until the last passenger sits."""
        line, passengers = self.line, len(self.luggage_times)
        just_taken: list[int] = []
        while line or self.turned_back or self.entered < passengers:
            self.step += 1
            if (not line or line[-1].cell != DOOR) and self.entered < passengers:
                self.enter()
            if just_taken:
                self.choose_again(just_taken)
                just_taken = []
            walkers, stowers, sitters = self.act()
            if walkers:
                self.log.append((self.step, "walk", walkers, 1))
            if sitters:
                just_taken = self.sit(sitters)
            moved_back = self.turned_back and self.walk_back()
            if not (walkers or sitters or moved_back):
                self.skip_ahead(stowers)

    def enter(self) -> None:
        """Rule 1: the next passenger steps into the empty door cell and chooses a seat."""
        person = Passenger(self.entered)
        self.entered += 1
        self.line.append(person)
        self.log.append((self.step, "enter", person.number, DOOR))
        self.choose(person, self.rows)

    def choose_again(self, just_taken: list[int]) -> None:
        """Rule 2: whoever lost their seat looks further back, or else leaves the line."""
        for person in self.line.copy():
            if person.seat in just_taken and not self.choose(person, self.rows):
                self.line.remove(person)
                self.turned_back.append(person)
                self.log.append((self.step, "turn back", person.number, person.cell))

    def act(self) -> tuple[list[int], list[Passenger], list[Passenger]]:
        """Rule 3: walk, stow or get ready to sit. Returns who does each.

        All act at once, on the aisle as it stood. Going from the back of the cabin to the
        door, that means remembering where the person in front *was*.
        """
        walkers, stowers, sitters = [], [], []
        ahead = self.rows + 3  # nobody is in front of the first person
        for person in self.line:
            cell = person.cell
            distance = ahead - cell
            if cell == person.goal:
                if person.luggage is None:
                    person.luggage = self.luggage_time(person)
                if person.luggage == 0:
                    sitters.append(person)
                elif distance > 1 or self.room_behind(person):
                    person.luggage -= 1
                    stowers.append(person)
            elif distance == 1:
                person.walking = False
            elif distance > 2 or person.walking:  # to start takes two empty cells, to go on one
                person.cell = cell + 1
                person.walking = True
                walkers.append(person.number)
            ahead = cell
        return walkers, stowers, sitters

    def room_behind(self, person: Passenger) -> bool:
        """Whether the cell on this passenger's door side is empty."""
        behind = self.line.index(person) + 1
        return behind == len(self.line) or self.line[behind].cell < person.cell - 1

    def sit(self, sitters: list[Passenger]) -> list[int]:
        """Sit down and free the cell. Returns the seats taken."""
        for person in sitters:
            self.line.remove(person)
            self.chooser.take(person.seat)
            self.free_in_row[person.cell - 1] -= 1
            self.seating_order.append(person.seat)
            self.log.append((self.step, "sit", person.number, person.seat))
        return self.seating_order[-len(sitters) :]

    def walk_back(self) -> bool:
        """Rule 4: head for the door, to the first row with room. Returns whether any moved."""
        moved = False
        for person in self.turned_back.copy():
            if self.free_in_row[person.cell - 1] == 0:
                person.cell -= 1
                self.log.append((self.step, "walk", [person.number], -1))
                moved = True
            elif all(other.cell != person.cell for other in self.line):
                self.turned_back.remove(person)
                insort(self.line, person, key=lambda other: -other.cell)
                self.log.append((self.step, "step in", person.number, person.cell))
                self.choose(person, person.cell)
                moved = True
        return moved

    def skip_ahead(self, stowers: list[Passenger]) -> None:
        """Nobody moved, so every step will be like this one until a bag is stowed."""
        wait = min([person.luggage or 0 for person in stowers])
        self.step += wait
        for person in stowers:
            person.luggage -= wait  # type: ignore[operator]

    def choose(self, person: Passenger, last_cell: int) -> bool:
        """Head for a seat between one's own row and `last_cell`. False if there is none."""
        abreast = self.abreast
        first_row = person.cell - 1 if person.cell != DOOR else 0
        seat = self.pick_seat(person, first_row * abreast, last_cell * abreast)
        if seat is None:
            return False
        person.seat, person.goal = seat, seat // abreast + 1
        self.log.append((self.step, "choose", person.number, seat))
        return True

    # The two decisions that an extended model may make differently: see rules.py.

    def pick_seat(self, person: Passenger, start: int, stop: int) -> int | None:
        """The seat this passenger wants among numbers start..stop - 1."""
        return self.chooser.choose(person.number, start, stop)

    def luggage_time(self, person: Passenger) -> int:
        """The steps this passenger needs, on reaching their row, before they can sit."""
        return self.luggage_times[person.number]
