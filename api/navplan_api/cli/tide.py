"""`navplan tide`."""

import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from navplan.errors import InputError

_MOST_ROWS = 11_000_000  # Twenty years of minutes: a whole nodal cycle.

Moment = Annotated[str | None, typer.Option(metavar="T", help="Such as 2025-03-01T06:00; UTC unless it has an offset.")]


def tide(
    constants: Annotated[
        Path, typer.Argument(help="Harmonic constants; or DHN's table as PDF or CSV, or a gauge record.")
    ],
    mean_level: Annotated[float | None, typer.Option(metavar="M", help="Above chart datum, in metres.")] = None,
    phase_zone: Annotated[
        float | None, typer.Option(metavar="H", help="The phases' time zone: -3 for Brasília, 0 for Greenwich.")
    ] = None,
    start: Moment = None,
    end: Moment = None,
    step_min: Annotated[float, typer.Option(metavar="N", help="Minutes between rows.")] = 10,
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="NAMES", help="Constituents to leave out, such as Sa,Ssa.")
    ] = None,
    time_zone: Annotated[
        float | None, typer.Option(metavar="H", help="That of a table or a record which states none.")
    ] = None,
    unit: Annotated[str | None, typer.Option(metavar="m|cm|mm|ft", help="That of a file which states none.")] = None,
    turns: Annotated[bool, typer.Option("--turns", help="Print only the high and low waters.")] = False,
    more: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Another key of [tide], such as column=WL.")
    ] = None,
) -> None:
    """Print the tide as CSV: time,height_m, in UTC and above chart datum. The end is included."""
    import numpy as np

    from navplan.metocean.tide import Gauge, Harmonics, TideTable, stamps, turning_points
    from navplan.metocean.tide_prediction import Steps
    from navplan.readers.tide import read_tide
    from navplan.study.explain import validate
    from navplan.study.operations import Tide
    from navplan_api.cli.pairs import parse_pairs

    flags = {"mean_level": mean_level, "phase_zone": phase_zone, "time_zone": time_zone, "unit": unit}
    keys = {key: value for key, value in flags.items() if value is not None}
    keys |= parse_pairs(more or ())
    try:
        given = validate(Tide, keys | {"path": str(constants), "exclude": ",".join(exclude or ())}, constants)
        file = read_tide(constants, given)
        curve = file.curve
        if curve.span is None and not (start and end):
            raise InputError(constants, "", "constants have no span of their own", "Give --start and --end.")
        if turns and isinstance(curve, Gauge):
            raise InputError(constants, "", "every ripple of a gauge record is a turn", "Leave out --turns.")
        first, last = map(str, curve.span or ("", ""))
        asked = {"start": start or first, "end": end or last, "step_min": 1 if turns else step_min}
        times = validate(Steps, asked, constants).times(_MOST_ROWS)
    except InputError as error:
        raise InputError(error.file, _as_flags(error.place), error.found, _as_flags(error.remedy)) from error

    if turns and isinstance(curve, TideTable):
        times = curve.times[(curve.times >= times[0]) & (curve.times <= times[-1])]
    heights = curve.heights(times)
    if turns and isinstance(curve, Harmonics):
        times, heights = times[turning := turning_points(heights)], heights[turning]
    if (unknown := int(np.isnan(heights).sum())) and unknown == len(times):
        raise InputError(constants, "", f"it runs from {first} to {last} UTC", "Ask for times within it.")
    rows = zip(stamps(times), (heights.round(3) + 0.0).tolist(), strict=True)
    sys.stdout.write("time,height_m\n")
    sys.stdout.writelines(f"{time},{height:.3f}\n".replace("nan", "") for time, height in rows)
    if file.unit_assumed:
        typer.echo("The file states no unit, so metres are assumed. Give --unit to settle it.", err=True)
    if unknown or file.rejected:
        typer.echo(f"{unknown} times have no height; {file.rejected} impossible values were left out.", err=True)


def _as_flags(text: str) -> str:
    """A remedy speaks of a study's keys."""
    text = re.sub(r"\b(column|layer|decimal) = ", r"--set \1=", text).replace("unit = ", "--unit ")
    return re.sub(
        r"mean_level|phase_zone|time_zone|step_min|exclude", lambda key: "--" + key[0].replace("_", "-"), text
    )
