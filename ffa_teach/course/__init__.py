"""Course tooling behind the `ffa-teach` command. Nothing else in the package imports it."""


class CourseError(Exception):
    """A problem the user can mend. The command line shows its message without a traceback."""
