"""Plain advice for the Python errors that beginners meet most in these lessons."""

import re

# By a pattern in "KindOfError: its text". The first that matches is given.
ADVICE = {
    r"^OverflowError": "`math.exp` stops at exp(709), where `np.exp` returns inf and goes on.",
    r"arrays can be converted": "`math.exp` takes one number. For a whole array, use `np.exp`.",
    r"bitwise_xor|for \^": "In Python a power is `**`, not `^`. For e to a power, use `np.exp`.",
    r"name '(exp|log|sqrt|mean)' is not": "That function is NumPy's: write `np.` in front of it.",
    r"^NameError": "Check its spelling, and run the cell that defines it.",
    r"(float|int|ndarray)\w*' object is not callable": (
        "A number is being used as a function. `brentq` wants the function itself, with no "
        "brackets after its name; and a product needs its `*`, as in `2 * (x + 1)`."
    ),
    r"must have different signs": (
        "The function has the same sign at both ends of the bracket. Widen the bracket; if that "
        "does not help, the function never crosses zero."
    ),
    r"truth value of an array": (
        "An `if` needs one True or False, and got a whole array. Pick one element, or add them up."
    ),
}


def advice_for(error: BaseException) -> str:
    """What to do about this error, or "" if it is not a familiar one."""
    text = f"{type(error).__name__}: {error}"
    return next((advice for pattern, advice in ADVICE.items() if re.search(pattern, text)), "")
