"""`navplan grid`."""

from pathlib import Path
from typing import Annotated

import typer

from navplan_api.cli.options import Crs, More, Positive, Scheduler, Unit


def grid(
    survey: Annotated[
        Path, typer.Argument(help="Soundings (text, LAS or LAZ), contours or a chart.", show_default=False)
    ],
    cell: Annotated[float, typer.Option(metavar="M", min=0.01, max=10_000, help="The cell size, in metres.")],
    out: Annotated[Path, typer.Option(metavar="X.tif", help="The GeoTIFF to write.")],
    crs: Crs = None,
    positive: Positive = None,
    unit: Unit = None,
    more: More = None,
    scheduler: Scheduler = None,
) -> None:
    """Grid a survey, positive down. Band 1 is linear, for volumes; band 2 is each cell's shoalest, for clearance."""
    from navplan.gridding import grid_survey
    from navplan.workers import cluster
    from navplan_api.cli.files import entry, in_flags
    from navplan_api.cli.screen import progress_bar

    with cluster(scheduler), in_flags(), progress_bar() as progress:
        made = grid_survey(survey, entry(crs, positive, unit, more), cell, out, progress)
    typer.echo(f"{out}: {made.columns} × {made.rows} cells in {made.crs}; {made.surveyed_pct:.0f} % of them surveyed.")
    for finding in made.findings:
        typer.echo(f"{finding.severity} {finding.code}: {finding.message} {finding.remedy}")
