"""The `shareability` command. Each subcommand imports what it needs when it runs, so `--help` is quick."""

import signal
import sys
from typing import Annotated

import typer

import shareability
from shareability.cli import compare, derive, inspect, match, predict, run, simulate
from shareability.errors import InputError, explained

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(run.run)
for command in (
    match.match,
    simulate.simulate,
    inspect.inspect,
    predict.predict,
    compare.compare,
    derive.derive,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(shareability.__version__)
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """How much driving does pooling taxi trips save, for how much delay?

    Start with `shareability run`, which studies a small synthetic city and needs no data.
    """


def main() -> None:
    """Run the command line. Bad input exits 2 with one message."""
    # As an exception, SIGTERM lets a half-written file be removed and a study's jobs be stopped.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app(prog_name="shareability")
    except Exception as failure:
        if (error := explained(failure)) is None:
            raise
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
