"""`python -m ffa_teach` is the `ffa-teach` command, for when that is not on the PATH."""

from .course.cli import main

if __name__ == "__main__":
    main(prog_name="ffa-teach")
