"""The `navplan` command. Each command imports what it needs, so that `--help` answers at once."""

import atexit
import gc
import io
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from navplan.errors import InputError
from navplan_api.cli import align, cfd, grid, marks, serve, sweep, tide
from navplan_api.cli.options import Crs, Lang, More, Positive, Scheduler, Unit

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_INTERRUPTED = 130  # typer's exit code for Ctrl-C.

app = typer.Typer(
    help="Concept design of navigation channels by PIANC 121.",
    epilog="To begin: navplan example florianopolis demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Its boxes show a type beside each flag, and take [tide] for markup.
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"navplan {version('navplan')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def design(
    study: Annotated[Path, typer.Argument(help="The study file, in TOML.", show_default=False)],
    out: Annotated[Path, typer.Option(help="The folder for the outputs.", metavar="DIR")] = Path("out"),
    lang: Annotated[Lang, typer.Option(help="The language of the report, the map and the findings.")] = Lang.en,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if there is a violation.")] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Skip the calculation report.")] = False,
    scheduler: Scheduler = None,
) -> None:
    """Size or check a channel, and write its report, map, GIS layers and design.json."""
    import navplan
    from navplan.workers import cluster
    from navplan_api.cli.screen import progress_bar
    from navplan_api.cli.terminal import print_summary
    from navplan_maps import write_outputs

    loaded = navplan.load_study(study)
    with cluster(scheduler), progress_bar() as progress:
        result = navplan.design(loaded, progress=lambda name, done: progress(name, 0.7 * done))
        progress("Writing the outputs", 0.7)
        write_outputs(result, out, lang=lang.value, report=not no_report)
    print_summary(result, out, lang.value, report=not no_report)
    if strict and result.violations:
        raise typer.Exit(1)


def example(
    name: Annotated[
        str, typer.Argument(help="A bundled study: florianopolis, itaguai, itajai or itacoatiara.", show_default=False)
    ],
    folder: Annotated[Path, typer.Argument(help="Where to put it.", metavar="DIR", show_default=False)],
) -> None:
    """Copy a bundled study to DIR/study.toml, with its files."""
    from navplan_api.examples import copy_example

    study = copy_example(name, folder)
    typer.echo(f'Copied. Design it with:\n  navplan design "{study}" --out "{folder / "out"}"')


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to start it.", show_default=False)]) -> None:
    """Start a new study: DIR/study.toml, with comments on what to fill in."""
    from navplan_api.examples import start_study

    typer.echo(f'Fill in "{start_study(folder)}". `navplan inspect FILE` prints the lines for each of your files.')


def inspect(
    file: Annotated[Path, typer.Argument(help="A survey, a route, points, a series or a frequency table.")],
    crs: Crs = None,
    positive: Positive = None,
    unit: Unit = None,
    more: More = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
) -> None:
    """Say how a file is read, and print the lines that name it in a study."""
    from navplan.inspection import inspect_file
    from navplan_api.cli.files import entry, in_flags, print_inspection

    with in_flags():
        found = inspect_file(file, entry(crs, positive, unit, more))
    if as_json:
        typer.echo(json.dumps(found, indent=2))
    else:
        print_inspection(found)


def calc(
    name: Annotated[
        str, typer.Argument(help="squat, depth, width, berthing, fender, mooring or pontoon.", show_default=False)
    ],
    values: Annotated[
        list[str] | None, typer.Argument(metavar="KEY=VALUE", help="With none, it lists the keys.", show_default=False)
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
    lang: Annotated[Lang, typer.Option(help="The language of the answer.")] = Lang.en,
) -> None:
    """Work one calculation with no study, such as: calc squat vessel="container, 8000 TEU" speed_kn=10 depth=16"""
    from navplan.calculators import CALCULATORS, calculate
    from navplan_api.cli.calc import print_calculation, print_keys
    from navplan_api.cli.pairs import parse_pairs
    from navplan_maps.text import Words

    if name in CALCULATORS and not (values or as_json):
        print_keys(name, Words(lang.value))
    result = calculate(name, parse_pairs(values or ()))
    if as_json:
        typer.echo(json.dumps(result.document(), indent=2))
    else:
        print_calculation(name, result, Words(lang.value))


def vessels(kind: Annotated[str | None, typer.Argument(metavar="TYPE", help="Such as container.")] = None) -> None:
    """List the typical ships that a study or a calculator can name."""
    from navplan_api.cli.calc import print_catalogue

    print_catalogue(kind)


def validate(markdown: Annotated[bool, typer.Option("--markdown", help="Print the manual's table.")] = False) -> None:
    """Recompute the published cases beside their printed values. Exit with 1 on a difference with no known cause."""
    from navplan.published import cases
    from navplan_api.cli.validate import as_markdown, print_cases

    found = list(cases())
    if markdown:
        typer.echo(as_markdown(found))
    else:
        print_cases(found)
    if any(row.status == "FAILS" for case in found for row in case.comparisons):
        raise typer.Exit(1)


# In the order of the work, each in few enough words for one line.
_COMMANDS: dict[Callable[..., None], str] = {
    example: "Copy a bundled study.",
    init: "Start a new study.",
    inspect: "Say how a file is read.",
    design: "Size or check a channel, and write its outputs.",
    serve.serve: "Run the workbench and the HTTP API.",
    align.align: "Find the cheapest routes between a route's ends.",
    sweep.sweep: "Design every combination of some values.",
    cfd.cfd: "Check a floating pier's drag with OpenFOAM.",
    grid.grid: "Grid a survey.",
    marks.marks: "Lay out marks, with no study.",
    marks.audit: "Audit existing marks.",
    tide.tide: "Print the tide.",
    calc: "Work one calculation, with no study.",
    vessels: "List the catalogue of typical ships.",
    validate: "Recompute the published cases.",
}
for command, summary in _COMMANDS.items():
    app.command(short_help=summary)(command)


def _as_typed(error: InputError) -> InputError:
    """A study holds its folder as an absolute path, which the user may never have given."""
    with suppress(ValueError, OSError):
        return InputError(Path(error.file).relative_to(Path.cwd()), *error.args[1:])
    return error


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows pipe may lack a letter of some name.
    # A command keeps nearly all that it loads, and searching that for garbage would take a tenth of its time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        app()
    except InputError as error:
        typer.echo(f"Error: {_as_typed(error)}", err=True)
        sys.exit(2)
    except SystemExit as stop:
        if stop.code == _INTERRUPTED:
            typer.echo("Stopped. Nothing is half-written, and earlier outputs are as they were.", err=True)
        raise
