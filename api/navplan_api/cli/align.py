"""`navplan align`."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from navplan.errors import InputError
from navplan_api.cli.options import Lang, Scheduler

if TYPE_CHECKING:
    from navplan.alignment.comparison import Comparison
    from navplan_maps.text import Words


def align(
    study: Annotated[Path, typer.Argument(help="The study file, in TOML.", show_default=False)],
    route: Annotated[str | None, typer.Option(metavar="NAME", help="Needed if there are several.")] = None,
    out: Annotated[Path, typer.Option(metavar="X.geojson", help="The routes, best first.")] = Path("routes.geojson"),
    lang: Annotated[Lang, typer.Option(help="The language of the comparison.")] = Lang.en,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if no route is free of violations.")] = False,
    scheduler: Scheduler = None,
) -> None:
    """Find the cheapest routes between a route's two ends, and compare them with its own line."""
    import navplan
    from navplan.exports.layers.alignment import write_suggestions
    from navplan.workers import cluster
    from navplan_api.cli.screen import progress_bar
    from navplan_maps.text import Words

    if out.suffix.lower() not in (".geojson", ".json") or out.is_dir():
        raise InputError(out, "", "the routes are written as one GeoJSON file", "Give --out a name ending in .geojson.")
    loaded = navplan.load_study(study)
    with cluster(scheduler), progress_bar() as progress:
        comparison = navplan.align(loaded, route, progress=progress)
    write_suggestions(comparison, out)
    _print(comparison, out, Words(lang.value))
    if strict and not any(found.compliant for found in comparison.alternatives):
        raise typer.Exit(1)


def _print(comparison: "Comparison", out: Path, words: "Words") -> None:
    from navplan_api.cli.screen import console
    from navplan_api.cli.terminal import print_findings, print_table
    from navplan_maps.report import alignment

    screen = console()
    screen.print(f"{comparison.study.name}: {comparison.route}", style="bold")
    if comparison.synthetic:
        screen.print(words("label.synthetic"), style="bold yellow")
    screen.print(alignment.verdict(comparison, words), style="bold")
    screen.print()
    print_table(screen, alignment.routes_table(comparison, words), words)
    for line in alignment.faults(comparison, words):
        screen.print(line)
    screen.print(alignment.costs_line(comparison, words))
    screen.print()
    if comparison.findings:
        print_findings(screen, comparison.findings, words)
    screen.print(
        words("alignment.written" if comparison.alternatives else "alignment.empty", path=str(out)), soft_wrap=True
    )
    if comparison.alternatives:
        screen.print(words("alignment.adopt"))
        for line in _study_lines(comparison, out, words):
            screen.print(f"  {line}", soft_wrap=True)


def _study_lines(comparison: "Comparison", out: Path, words: "Words") -> Iterator[str]:
    """What to put in the route's entry, for the best alternative."""
    from navplan.alignment.adopt import OF_THE_OLD_LINE, renumbered

    study, best = comparison.study, comparison.alternatives[0]
    route = next(route for route in study.routes if route.name == comparison.route)
    try:
        path = Path(os.path.relpath(out, study._file.parent))
    except ValueError:  # On another drive.
        path = out.absolute()
    old = ", ".join(key for key in ("waypoints", *OF_THE_OLD_LINE) if key in route.model_fields_set)
    yield f"path = {json.dumps(path.as_posix(), ensure_ascii=False)}  # {words('alignment.instead', keys=old)}"
    for number, source in enumerate(best.segments, start=1) if renumbered(route, best.segments) else ():
        key = "alignment.segment_as" if source in route.segments else "alignment.segment_plain"
        yield f"# {words(key, number=number, source=source)}"
