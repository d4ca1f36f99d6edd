"""Running OpenFOAM on a case, and reading what it leaves."""

import math
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from navplan.piers.cfd.case import ITERATIONS
from navplan.piers.cfd.mesh import Stream
from navplan.units import Point

PROGRAMS = ("blockMesh", "simpleFoam")
# As in the published case [P].
RESIDUAL = 1e-3
# Small residuals can hide a force that is still moving. Over the last iterations it may move by this share [N].
DRIFT = 0.01
DRIFT_ITERATIONS = 50

_FIELDS = ("Ux", "Uy", "Uz", "p", "k", "omega")
_FORCES = Path("postProcessing", "forces", "0")
_POLL = 0.25


@dataclass(frozen=True)
class Run:
    """One mesh. `force` is (astern, to port) in kN, and None unless the run converged."""

    cells: int
    finished: bool
    iterations: int
    residuals: Mapping[str, float]
    drift: float | None
    cpu_s: float | None
    force: Point | None


def environment() -> dict[str, str] | None:
    """None without OpenFOAM. Debian's finds its own files only through a variable that its package does not set."""
    found = [shutil.which(program) for program in PROGRAMS]
    if not all(found):
        return None
    share = Path(str(found[0])).resolve().parents[1] / "share" / "openfoam"
    return ({"WM_PROJECT_DIR": str(share)} if share.is_dir() else {}) | dict(os.environ)


def solve(folders: Sequence[Path], env: Mapping[str, str], progress: Callable[[str, float], None]) -> None:
    """All at once, each on one core. The logs say how each ended."""
    for folder in folders:
        # OpenFOAM would put a second history beside the first.
        for stale in (*(folder / _FORCES).glob("*.dat"), _log(folder, PROGRAMS[-1])):
            stale.unlink(missing_ok=True)
    for program in PROGRAMS:
        with ExitStack() as stack:
            running = {}
            for folder in folders:
                log = stack.enter_context(_log(folder, program).open("wb"))
                cwd = _without_spaces(folder, stack)
                process = subprocess.Popen([program], cwd=cwd, env={**env, "PWD": cwd}, stdout=log, stderr=log)
                running[folder] = stack.enter_context(process)
                stack.callback(process.kill)
            while busy := [folder for folder, process in running.items() if process.poll() is None]:
                progress(f"Running {program}", min(len(_history(folder)) for folder in busy) / ITERATIONS)
                time.sleep(_POLL)
        folders = [folder for folder, process in running.items() if process.returncode == 0]


def read_run(stream: Stream, folder: Path, cells: int) -> Run:
    log = _log(folder, PROGRAMS[-1])
    text = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
    last = dict(re.findall(r"Solving for (\w+), Initial residual = ([^,\s]+),", text))
    residuals = {name: float(last[name]) for name in _FIELDS if name in last}
    times = re.findall(r"^ExecutionTime = (\S+) s", text, re.MULTILINE)
    # A stream square to the hull pushes each half sideways, and the two halves cancel.
    scale = np.sign(stream.direction) * (2 if stream.halved else 1) / 1000
    forces = np.array([row.translate({40: 32, 41: 32}).split()[1:3] for row in _history(folder)], float)
    forces = forces.reshape(-1, 2) * scale
    drift = None
    if len(forces) > DRIFT_ITERATIONS and forces[-1].any():
        drift = float(np.hypot(*np.ptp(forces[-DRIFT_ITERATIONS:], axis=0)) / math.hypot(*forces[-1]))
    finished = bool(re.search(r"^End\s*\Z", text, re.MULTILINE))
    settled = len(residuals) == len(_FIELDS) and all(value < RESIDUAL for value in residuals.values())
    converged = finished and settled and drift is not None and drift <= DRIFT
    force = (float(forces[-1, 0]) + 0.0, float(forces[-1, 1]) + 0.0) if converged else None
    return Run(cells, finished, len(forces), residuals, drift, float(times[-1]) if times else None, force)


def _without_spaces(folder: Path, stack: ExitStack) -> str:
    """But on Windows, OpenFOAM refuses a path with a space or a quote in it. It accepts a link to one."""
    path = folder.resolve()
    if os.name != "nt" and re.search(r"[\s'\"]", str(path)):
        link = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "case"
        link.symlink_to(path)
        return str(link)
    return str(path)


def _log(folder: Path, program: str) -> Path:
    return folder / f"log.{program}"


def _history(folder: Path) -> list[str]:
    """A whole line for each iteration: its number, then the force's parts."""
    file = folder / _FORCES / "force.dat"
    lines = file.read_text(encoding="utf-8", errors="replace").split("\n")[:-1] if file.is_file() else []
    return [line for line in lines if line.strip() and not line.startswith("#")]
