"""Try a student's function on some inputs, and explain the first thing that is wrong."""

import copy
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import nullcontext, redirect_stdout, suppress
from typing import Any, NamedTuple, NoReturn, TypeAlias

import numpy as np

from ..physics.inputs import Floats
from .guards import Printed, library_calls
from .verdict import describe

Case: TypeAlias = tuple[Any, ...]  # the arguments of one call
WATCHED_CALLS = 12  # watching is slow, and a statistical check makes thousands of calls


class Mistake(NamedTuple):
    """A known way to go wrong: its short name, the physics of it, and a function that does it."""

    name: str
    explanation: str
    function: Callable[..., Any]


class NotYet(Exception):
    """Ends a check with the verdict "not yet"."""

    def __init__(self, mistake: str, message: str, example: str) -> None:
        super().__init__(message)
        self.mistake, self.message, self.example = mistake, message, example


class Trial:
    """One run of one check. Draw its inputs from `rng`, then `compare`, or `call` and `fail`."""

    def __init__(
        self,
        function: Callable[..., Any],
        parameters: Sequence[str],
        off_limits: Collection[Callable[..., Any]],
        namespace: Mapping[str, Any],
        rng: np.random.Generator,
    ) -> None:
        self.function = function
        self.parameters = parameters
        self.off_limits = off_limits
        self.namespace = namespace
        self.rng = rng
        self.calls = 0
        self.case: Case = ()
        self.nominal_only = False

    def call(self, *case: Any) -> Any:
        """What the student's function returns, if it plays fair and leaves its input alone."""
        self.case = case
        self.calls += 1
        given = [copy.copy(value) if isinstance(value, np.ndarray) else value for value in case]
        watch: Any = (
            library_calls(self.off_limits) if self.calls <= WATCHED_CALLS else nullcontext()
        )
        printed = Printed()
        with redirect_stdout(printed), watch as borrowed:
            result = self.function(*given)

        if borrowed:
            self.fail(
                "calling the library's version",
                f"Your function calls the library's `{borrowed[0]}`, which does this exercise "
                "for you. Here the points are for working it out yourself.",
            )
        if result is None and printed.anything:
            self.fail(
                "printing and not returning",
                "Your function prints its result but does not return it, so no other code "
                "can use it. End with `return` instead of `print`.",
                returned=None,
            )
        if result is None:
            self.fail("nothing returned", "Your function needs a `return` line.", returned=None)
        for name, before, after in zip(self.parameters, case, given, strict=True):
            if isinstance(before, np.ndarray) and before.tobytes() != after.tobytes():
                self.fail(
                    "changing the input array",
                    f"Your function changes the caller's `{name}`, so whoever uses it next "
                    f"gets different data. Work on a copy: `{name} = {name}.copy()`.",
                    afterwards=after,
                )
        return result

    def numbers(self, *case: Any) -> Floats:
        """`call`, with the result as an array, whether it came as a number, list or tuple."""
        result = self.call(*case)
        try:
            if np.asarray(result).dtype.kind in "biufO":
                return np.asarray(result, float)
        except (TypeError, ValueError):
            pass
        self.fail("not numbers", "The result should be made of numbers alone.", returned=result)

    def compare(
        self,
        cases: Sequence[Case],
        right: Callable[..., Any],
        mistakes: Iterable[Mistake] = (),
        *,
        also_right: Callable[..., Any] | None = None,
        nominal: Case | None = None,
        diagnose: Callable[[Floats, Case], None] | None = None,
        rtol: float = 1e-6,
        atol: float = 1e-9,
    ) -> None:
        """Fail unless the student's function agrees with `right` (or `also_right`) on each case.

        A wrong result is matched against the `mistakes`, then handed to `diagnose`, which may
        fail with a reason. `nominal` is the lesson's own input: being right there alone
        betrays a number that was typed in.
        """

        def agrees(result: Floats, function: Callable[..., Any] | None, case: Case) -> bool:
            return function is not None and _close(result, _attempt(function, case), rtol, atol)

        if nominal is not None:
            try:
                result = self.numbers(*nominal)
                self.nominal_only = agrees(result, right, nominal)
            except NotYet:
                pass  # the cases below are smaller, and make a clearer example
            except Exception:
                self.nominal_only = False

        for case in cases:
            result = self.numbers(*case)
            expected = np.asarray(right(*case), float)
            if _close(result, expected, rtol, atol) or agrees(result, also_right, case):
                self.nominal_only = False
                continue
            suspects = [mistake for mistake in mistakes if agrees(result, mistake.function, case)]
            if np.isfinite(result).any() and (made := self._confirmed(suspects, cases, agrees)):
                self.fail(made.name, made.explanation, returned=result)
            if diagnose:
                diagnose(result, case)
            self.fail(*self._difference(result, expected), returned=result, expected=expected)

    def _confirmed(
        self, suspects: list[Mistake], cases: Sequence[Case], agrees: Callable[..., bool]
    ) -> Mistake | None:
        """One input can match a mistake by chance, so it has to match most of the others too."""
        failed, results = self.case, []
        for case in cases if suspects else ():
            with suppress(Exception):
                if np.isfinite(result := self.numbers(*case)).all():
                    results.append((result, case))
        self.case = failed
        votes = [sum(agrees(r, suspect.function, c) for r, c in results) for suspect in suspects]
        return suspects[np.argmax(votes)] if votes and 2 * max(votes) >= len(results) else None

    def _difference(self, result: Floats, expected: Floats) -> tuple[str, str]:
        if self.nominal_only:
            return NOMINAL_ONLY
        if result.squeeze().shape != expected.squeeze().shape:
            return "wrong shape", f"It should return {_amount(expected)}, not {_amount(result)}."
        if not np.isfinite(result).all():
            return "inf or nan", (
                "The result holds inf or nan. Look for an exponential that overflows, "
                "a division by zero, or the logarithm of zero."
            )
        if _close(result, expected, 2e-3, 1e-5):
            return "not accurate enough", "Close, but not accurate enough. Do not round the result."
        return (
            "wrong value",
            "The result differs from what the formula gives. Try this input by hand.",
        )

    def example(self, **outcome: Any) -> str:
        """The latest input, followed by each named outcome."""
        lines = [*zip(self.parameters, self.case, strict=False), *outcome.items()]
        width = max((len(name) for name, _ in lines), default=0)
        return "\n".join(
            f"{name.replace('_', ' ') if name in outcome else name:>{width}}"
            f"{' →' if name in outcome else ' ='} {describe(value)}"
            for name, value in lines
        )

    def fail(self, mistake: str, message: str, **outcome: Any) -> NoReturn:
        """End the check, showing the latest input and each named outcome."""
        raise NotYet(mistake, message, self.example(**outcome))


NOMINAL_ONLY = (
    "only works for the nominal cabin",
    "Your function is right for the lesson's own cabin, but not for this input. Look for a "
    "number typed in, or a variable from another cell, where an argument belongs.",
)


def _attempt(function: Callable[..., Any], case: Case) -> Floats | None:
    """A mistaken function may well have no result for an input."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return np.asarray(function(*case), float)
        except (ArithmeticError, ValueError, IndexError):
            return None


def _close(result: Floats, target: Floats | None, rtol: float, atol: float) -> bool:
    if target is None or result.squeeze().shape != target.squeeze().shape:
        return False
    return bool(np.allclose(result.squeeze(), target.squeeze(), rtol, atol, equal_nan=True))


def _amount(values: Floats) -> str:
    if values.size == 1:
        return "one number"
    return f"{values.size} numbers" if values.ndim == 1 else f"an array of shape {values.shape}"
