"""A Dask scheduler with two worker processes on 127.0.0.1, against one machine: whole, and with a worker killed."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import rasterio
from made import NAVPLAN, READING, write_soundings, write_study
from table import Row

SOUNDINGS, SIDE = 2_000_000, 3000
_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@contextmanager
def started(folder: Path) -> Iterator[tuple[str, list[subprocess.Popen]]]:
    """Its address, and its processes: the scheduler, then the workers, which nothing restarts."""
    from distributed import Client

    about = Path(tempfile.mkdtemp(dir=folder), "scheduler.json")
    worker = "worker", "--no-nanny", "--nthreads", "1", "--local-directory", about.parent
    with ExitStack() as stack:
        running = []
        for role in (("scheduler", "--port", "0"), worker, worker):
            command = sys.executable, "-m", "dask", *role, *_LOOPBACK, "--scheduler-file", about
            running.append(stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL)))
            stack.callback(running[-1].kill)
        with Client(scheduler_file=str(about), timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, running


def run(command: tuple[object, ...], cache: Path, victim: subprocess.Popen | None = None) -> None:
    """The victim is killed once the first tile is triangulated, with the others still in hand."""
    environment = os.environ | {"NAVPLAN_CACHE": str(cache)}
    with subprocess.Popen([*NAVPLAN, *map(str, command)], stdout=subprocess.DEVNULL, env=environment) as process:
        while victim and not any(cache.glob("*.draft/0-*.mesh")):
            assert process.poll() is None, "it ended before the worker could be killed"
            time.sleep(0.01)
        if victim:
            victim.kill()
    assert process.returncode == 0


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        survey = write_soundings(folder / "soundings.xyz", SOUNDINGS, SIDE)
        grid = "grid", survey, *READING, "--cell", 2, "--out", folder / "grid.tif"
        design = "design", write_study(survey, 400, SIDE - 400), "--out", folder / "out", "--no-report"

        def outcome(*, on_cluster: bool, killing: bool = False) -> tuple[np.ndarray, np.ndarray]:
            for command in (grid, design):
                cache = Path(tempfile.mkdtemp(dir=folder))
                if not on_cluster:
                    run(command, cache)
                    continue
                with started(folder) as (address, processes):
                    run((*command, "--scheduler", address), cache, processes[-1] if killing else None)
            dredging = json.loads((folder / "out" / "design.json").read_bytes())["dredging"]
            with rasterio.open(folder / "grid.tif") as file:
                return np.nan_to_num(file.read(), nan=-1), np.array(
                    [dredging[f"{key}_m3"] for key in ("cut", "slope", "over")]
                )

        cells, volumes = outcome(on_cluster=False)
        for how, killing in (("Two workers", False), ("Two workers, one killed midway", True)):
            other_cells, other_volumes = outcome(on_cluster=True, killing=killing)
            differing, apart = int(np.sum(cells != other_cells)), np.abs(volumes - other_volumes).sum()
            yield Row(f"{how}: cells unlike one machine's", differing, "cells", 0, note=f"of {cells.size:,}")
            yield Row(f"{how}: volumes, from one machine's", apart, "m³", 0, note=f"of {volumes.sum():,.0f} m³")
