"""The register of exercises, and the running of one exercise's check."""

import importlib
import inspect
import linecache
import pkgutil
import traceback
import warnings
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from ..physics.inputs import as_choice
from .advice import advice_for
from .guards import TooSlow, time_limit
from .trial import NOMINAL_ONLY, NotYet, Trial
from .verdict import NOT_ATTEMPTED, NOT_YET, RIGHT, TOO_SLOW, Verdict

SECONDS = 20  # for one whole check; the model solutions need under a tenth of it

Check: TypeAlias = Callable[[Trial], None]


@dataclass(frozen=True)
class Exercise:
    """A function for the student to write. Its name is the exercise's id."""

    name: str
    parameters: tuple[str, ...]
    check: Check
    hints: Sequence[str]
    off_limits: Sequence[Callable[..., Any]]
    moral: str


_EXERCISES: dict[str, Exercise] = {}


def exercise(
    parameters: str,
    *,
    hints: Sequence[str],
    moral: str = "",
    off_limits: Sequence[Callable[..., Any]] = (),
) -> Callable[[Check], Check]:
    """Register the decorated check for the student's function of the same name.

    parameters: that function's arguments, as on its `def` line.
    hints: from gentle to strong. moral: one sentence for the student who gets it right.
    off_limits: library functions that would do the exercise for them.
    """

    def register(check: Check) -> Check:
        name = check.__name__
        if name in _EXERCISES:
            raise ValueError(f"Two exercises are called {name}. Rename the new one.")
        names = tuple(parameters.replace(",", " ").split())
        _EXERCISES[name] = Exercise(name, names, check, hints, off_limits, moral)
        return check

    return register


@cache
def all_exercises() -> dict[str, Exercise]:
    """Every exercise by id, from every module in the `exercises` folder."""
    folder = importlib.import_module(".exercises", __package__)
    for module in pkgutil.iter_modules(folder.__path__):
        importlib.import_module(f"{folder.__name__}.{module.name}")
    return _EXERCISES


def find_exercise(name: str) -> Exercise:
    """The exercise with this id."""
    return all_exercises()[as_choice(getattr(name, "__name__", name), "exercise", all_exercises())]


def evaluate(
    name: str, namespace: Mapping[str, Any], seed: int, seconds: float = SECONDS
) -> Verdict:
    """Check the function called `name` in `namespace`, on inputs drawn from `seed`."""
    task = find_exercise(name)
    signature = f"{task.name}({', '.join(task.parameters)})"
    if task.name not in namespace:
        return Verdict(
            NOT_ATTEMPTED, f"There is no `{task.name}` yet. Run the cell that defines it."
        )
    function = namespace[task.name]
    if not callable(function):
        return Verdict(
            NOT_YET,
            f"`{task.name}` should be a function, but the name now holds something else. "
            "Rename that variable, then run the cell that defines the function again.",
            mistake="name reused",
        )
    if not _accepts(function, len(task.parameters)):
        message = f"The check calls `{signature}`. Keep the `def` line as it was given."
        return Verdict(NOT_YET, message, mistake="different arguments")

    rng = np.random.default_rng([seed, zlib.crc32(task.name.encode())])
    trial = Trial(function, task.parameters, task.off_limits, namespace, rng)
    try:
        # An overflow on the way to a right answer is no mistake.
        with (
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
            time_limit(seconds),
        ):
            task.check(trial)
    except NotYet as failure:
        return Verdict(NOT_YET, failure.message, failure.example, failure.mistake)
    except (Exception, SystemExit, TooSlow) as error:
        return _explain(error, trial, task.name, seconds)
    return Verdict(RIGHT, task.moral)


def _accepts(function: Callable[..., Any], arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*range(arguments))
    except TypeError:
        return False
    except ValueError:  # some built-in functions have no signature to read
        pass
    return True


def _explain(error: BaseException, trial: Trial, name: str, seconds: float) -> Verdict:
    """Point at the student's own line, however deep in a library the error arose."""
    their_globals = getattr(inspect.unwrap(trial.function), "__globals__", trial.namespace)
    theirs = [
        (frame.f_code, number)
        for frame, number in traceback.walk_tb(error.__traceback__)
        if frame.f_globals is their_globals
    ]
    inside, where = name, ""
    if theirs:
        code, number = theirs[-1]
        inside = code.co_qualname.split(".")[0]
        line = linecache.getline(code.co_filename, number).strip()
        where = f"In {inside}, line {number} of its cell:\n    {line}\n\n"

    if isinstance(error, NotImplementedError):
        if inside == name:
            message = (
                f"Write `{name}`, delete its `raise NotImplementedError` line, run it, and check."
            )
            return Verdict(NOT_ATTEMPTED, message)
        mistake = "needs an earlier exercise"
        message = f"It calls your `{inside}`, which is still blank. Finish that, or do without it."
    elif isinstance(error, TooSlow):
        mistake = TOO_SLOW
        message = (
            f"Your function was still running after {seconds:g} seconds. "
            "Can its loop ever end? (In a tolerance, a millionth is `1e-6`, not `10^-6`.)"
        )
    else:
        mistake = type(error).__name__
        message = f"Your function stopped with {mistake}: {str(error)[:300].rstrip('.')}."
        if advice := advice_for(error):
            message += f" {advice}"
        elif trial.nominal_only:
            mistake, message = NOMINAL_ONLY[0], f"{message} {NOMINAL_ONLY[1]}"
    return Verdict(NOT_YET, message, where + trial.example(), mistake)
