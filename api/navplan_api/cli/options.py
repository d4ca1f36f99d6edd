"""The options that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer


class Lang(StrEnum):
    en = "en"
    pt = "pt"


Crs = Annotated[str | None, typer.Option(metavar="EPSG:CODE", help="The file's CRS, such as EPSG:31982.")]
Positive = Annotated[str | None, typer.Option(metavar="down|up", help="Depths, or elevations.", show_default=False)]
Unit = Annotated[str | None, typer.Option(metavar="NAME", help="Of depths (m, ft, us-ft) or speeds (m/s, kn).")]
More = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Any other key of its entry, such as columns=y,x,z or field=z."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to do the work on.", show_default=False)
]
