"""What `navplan cfd` shows."""

import math
from collections.abc import Iterator
from pathlib import Path

from navplan.piers.cfd import solver
from navplan.piers.cfd.case import ITERATIONS
from navplan.piers.cfd.drag import AGREEMENT, DragCheck
from navplan.units import Point
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def drag_answer(check: DragCheck, folder: Path, words: Words) -> Iterator[str | Table]:
    """A force that is not a result appears nowhere as one."""
    stream = check.stream
    flow = {"speed": stream.speed, "angle": stream.angle_deg, "draught": stream.draught, "depth": stream.depth}
    yield words("cfd.case", pier=check.pier, loading=check.loading, **flow)
    if check.status != "written":
        yield _runs(check, words)
    rows = [_force("ROM 2.0-11", check.rom)] + ([_force("OpenFOAM", check.force)] if check.force else [])
    yield Table(["", *(words(f"pier_head.{key}") for key in ("along", "across", "total"))], rows, [1])

    difference = {"difference": 100 * (check.mesh_difference or 0), "most": 100 * AGREEMENT}
    if check.force:
        yield words("cfd.converged", ratio=math.hypot(*check.force) / math.hypot(*check.rom), **difference)
    elif check.status == "mesh_dependent":
        yield words("cfd.mesh_dependent", **difference)
    elif check.status == "unconverged":
        yield words("cfd.unconverged", residual=solver.RESIDUAL, drift=100 * solver.DRIFT, iterations=ITERATIONS)
    else:
        yield words(f"cfd.{check.status}")
        yield from (f"  {folder / mesh}" for mesh, run in check.runs.items() if not run.finished)
    if check.status == "written":
        yield words("cfd.how")
        yield "  export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam}"
        yield "  " + " && ".join(f"{program} > log.{program}" for program in solver.PROGRAMS)
        yield words("cfd.again")


def _force(name: str, force: Point) -> list[Cell]:
    return [name, Num(force[0]), Num(force[1]), Num(math.hypot(*force))]


def _runs(check: DragCheck, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [
            words(f"cfd.{mesh}"),
            Num(run.cells, 0),
            Num(run.iterations, 0),
            Num(max(run.residuals.values(), default=None), 5),
            Num(run.drift and 100 * run.drift),
            Num(run.cpu_s, 0),
            Num(math.hypot(*run.force)) if run.force else words("cfd.none"),
        ]
        for mesh, run in check.runs.items()
    ]
    keys = "mesh", "cells", "iterations", "residual", "drift", "cpu", "force"
    return Table([words(f"cfd.{key}") for key in keys], rows)
