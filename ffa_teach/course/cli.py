"""The `ffa-teach` command. Each subcommand imports what it needs, so that --help is instant."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import click

from .. import __version__
from . import CourseError

FOLDER = click.Path(file_okay=False, path_type=Path)


class Commands(click.Group):
    """Lists the subcommands as written, and shows mendable problems without a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except CourseError as error:
            raise click.ClickException(str(error)) from None
        except OSError as error:
            if error.filename is None:
                raise
            raise click.ClickException(
                f"Cannot use {error.filename}: {error.strerror}. Check the path and its "
                "permissions, and close any program that has it open."
            ) from None


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ffa-teach")
def main() -> None:
    """Statistical mechanics, taught through free-for-all airplane boarding."""


@main.command()
@click.option("--out", type=FOLDER, default="figures", show_default=True, help="For the figures.")
@click.option(
    "--flights",
    type=click.IntRange(2, 50_000),
    default=500,
    show_default=True,
    help="Flights for each case and each point.",
)
@click.option("--seed", type=click.IntRange(0), default=2008, show_default=True)
def reproduce(out: Path, flights: int, seed: int) -> None:
    """Draw the paper's five figures, and print its numbers beside ours."""
    import matplotlib

    matplotlib.use("agg")
    from .reproduce import draw, report, simulate

    out.mkdir(parents=True, exist_ok=True)
    click.echo(f"Boarding {flights} flights for each case and each point ...", err=True)
    with ProcessPoolExecutor() as pool:
        runs = simulate(flights, seed, pool)
    click.echo(report(runs))
    click.echo("\nFigures:\n" + "\n".join(f"  {path}" for path in draw(runs, out, seed)))
