"""The current's force on a pier by CFD, on two meshes, beside ROM's."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from navplan.errors import InputError, suggest
from navplan.piers.cfd.case import case_files
from navplan.piers.cfd.mesh import Stream
from navplan.piers.cfd.solver import Run, environment, read_run, solve
from navplan.piers.loads import current_loads
from navplan.piers.parts import SizedPier
from navplan.units import Point

# The fine mesh has half as many cells again each way, and its force must agree with the coarse one's [P].
MESHES = {"coarse": 1.0, "fine": 1.5}
AGREEMENT = 0.05

Status: TypeAlias = Literal["written", "failed", "unconverged", "mesh_dependent", "converged"]


@dataclass(frozen=True)
class DragCheck:
    """Forces are (astern, to port) in kN. `force` is the fine mesh's, and None unless `status` is converged."""

    pier: str
    loading: str
    stream: Stream
    status: Status
    runs: dict[str, Run]
    mesh_difference: float | None
    force: Point | None
    rom: Point


def check_drag(
    pier: SizedPier,
    folder: Path,
    *,
    loading: str | None = None,
    angle_deg: float = 90.0,
    refinement: float = 1.0,
    run: bool = True,
    progress: Callable[[str, float], None] = lambda name, done: None,
) -> DragCheck:
    """Write a case for each mesh, and run those that have not yet been run to their end, here or elsewhere."""
    name, stream, rom = _stream(pier, loading, angle_deg)
    try:
        cells = _write(stream, refinement, folder)
        waiting = [folder / mesh for mesh in MESHES if not read_run(stream, folder / mesh, 0).finished]
        env = environment() if run else None
        if env and waiting:
            solve(waiting, env, progress)
        runs = {mesh: read_run(stream, folder / mesh, cells[mesh]) for mesh in MESHES}
    except OSError as error:
        raise InputError(
            folder, "", f"the case cannot be written or run ({error.strerror})", "Choose another folder."
        ) from error
    coarse, fine = (item.force for item in runs.values())
    difference = math.dist(coarse, fine) / math.hypot(*fine) if coarse and fine else None
    status: Status
    if not all(item.finished for item in runs.values()):
        status = "failed" if env else "written"
    elif difference is None:
        status = "unconverged"
    else:
        status = "converged" if difference <= AGREEMENT else "mesh_dependent"
    return DragCheck(
        pier.place.name, name, stream, status, runs, difference, fine if status == "converged" else None, rom
    )


def _stream(pier: SizedPier, loading: str | None, angle_deg: float) -> tuple[str, Stream, Point]:
    """The design current on the hull upright, at the lowest water; and ROM's force for it, with friction."""

    def refuse(found: str, remedy: str) -> InputError:
        return InputError("navplan cfd", str(pier.place), found, remedy)

    floating, hull = pier.floating, pier.floating.given
    named = {laden.name: laden for laden in floating.loadings}
    laden = floating.loadings[0] if loading is None else named.get(loading)
    if laden is None:
        raise refuse(f"no loading is named '{loading}'", suggest(str(loading), named))
    if laden.loads is None:
        raise refuse(f"it sinks in the loading '{laden.name}'", "Enlarge the hull, or lighten the loading.")
    if not floating.current_speed:
        raise refuse("there is no current at it", "Give one at a control point.")
    draught, depth = laden.draught.value, (floating.depth or 0) + floating.levels["lowest"]
    if depth < 1.05 * draught:
        found = f"it draws {draught:.2f} m in {depth:.2f} m, which leaves no room for a mesh under it"
        raise refuse(found, "Check its depth and the lowest water.")
    speed, density = floating.current_speed, floating.density
    stream = Stream(hull.length, hull.beam, draught, depth, speed, angle_deg, density)
    along, across = np.sum(current_loads(hull, laden.loads.to_current, density, speed, angle_deg), axis=0) / 1000
    return laden.name, stream, (float(along), float(across))


def _write(stream: Stream, refinement: float, folder: Path) -> dict[str, int]:
    """Each mesh's cells. A file that differs is never overwritten, so no result can be read for another case."""
    files: dict[Path, bytes] = {}
    cells = {}
    for mesh, scale in MESHES.items():
        own, cells[mesh] = case_files(stream, refinement * scale)
        files |= {folder / mesh / name: text.encode() for name, text in own.items()}
        if (folder / mesh / "log.simpleFoam").exists() and not all((folder / mesh / name).exists() for name in own):
            raise InputError(folder / mesh, "", "it holds a run without its case", "Choose another folder.")
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(path, "", "it belongs to another case, or was edited", "Choose another folder.")
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return cells
