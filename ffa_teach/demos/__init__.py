"""Live demos. Each is one line, the last of a cell: `demos.seat_choice()`.

Keywords set the starting values, and are named as in `ffa_teach.board`. A demo's module, and
with it Matplotlib and ipywidgets, is loaded when the demo is first asked for.
"""

import importlib
import os
import sys
from types import ModuleType
from typing import Any

# The demos that need no argument, with their tabs on the projector page. Each is the function
# of that name in the module of that name.
_TITLES = {
    "seat_choice": "Seat choice",
    "filling": "Filling",
    "boarding": "Boarding",
    "race": "Race",
    "boarding_time": "Time",
    "chemical_potential": "Finding μ",
    "occupancy": "Occupancy",
    "seat_changes": "Seat changes",
    "class_choices": "Our class",
}

__all__ = [*_TITLES, "player"]


class _Skipped:
    """Stands in for every demo while a notebook is being graded."""

    def __init__(self, *args: Any, **keywords: Any) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return lambda *args, **keywords: None

    def _ipython_display_(self) -> None:
        pass


class _Package(ModuleType):
    """Keeps `demos.filling` the function, though Python would bind the module to that name."""

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"There is no demo {name!r}. Choose from: {', '.join(__all__)}.")
    if os.environ.get("FFA_TEACH_GRADING"):
        return _Skipped
    return getattr(importlib.import_module(f".{name}", __name__), name)


def __dir__() -> list[str]:
    return __all__


sys.modules[__name__].__class__ = _Package
