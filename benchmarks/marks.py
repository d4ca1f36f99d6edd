"""How long the signalling of a 100 km route takes, apart from the design of its channel."""

import math
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import Affine
from table import Row

from navplan.buoyage import lay_out
from navplan.channel.route import design_route
from navplan.marks.signalling import signal
from navplan.notes import Notes
from navplan.readers.inputs import open_inputs
from navplan.study.buoyage import LayoutRequest
from navplan.study.load import study_from

WEST, SOUTH, CELL = 700_000, 6_900_000, 10
LEGS, LEG, TURN = 21, 4800, math.radians(15)


def waypoints() -> list[tuple[float, float]]:
    """A zigzag to the north, of 20 bends and straights long enough for leading lines."""
    return [
        (WEST + 1500 + LEG * math.sin(TURN) * (n % 2), SOUTH + 1500 + LEG * math.cos(TURN) * n) for n in range(LEGS + 1)
    ]


def write_bed(path: Path) -> None:
    """Made up: banks of 6 to 12 m, so that the whole channel is dredged, and a rock every 5 km."""
    x, y = np.arange(0, 4500, CELL, dtype="float32"), np.arange(102_000, 0, -CELL, dtype="float32")[:, None]
    depth = 9 + 3 * np.sin(x / 700) * np.cos(y / 1900)
    depth[::500, 190] = 1.5
    cells = Affine(CELL, 0, WEST, 0, -CELL, SOUTH + 102_000)
    with rasterio.open(path, "w", "GTiff", len(x), len(y), 1, "EPSG:31982", cells, "float32", tiled=True) as file:
        file.write(depth, 1)


def rows() -> Iterator[Row]:
    route = {"name": "Long", "vessels": ["ship"], "waypoints": waypoints(), "speed_kn": 10, "depth": 14}
    study = {
        "name": "100 km",
        "bathymetry": [{"path": "bed.tif", "positive": "down"}],
        "vessels": {
            "ship": {
                "type": "container",
                "loa": 294,
                "lpp": 283,
                "beam": 32.2,
                "draught": 11.0,
                "block_coefficient": 0.66,
            }
        },
        "routes": [route | {"exposure": "inner", "bottom": "sand", "side_slope": 5}],
    }
    with tempfile.TemporaryDirectory() as folder:
        write_bed(Path(folder, "bed.tif"))
        with open_inputs(study_from(study, Path(folder, "study.toml")), Notes()) as given:
            channel = design_route(given.site, given.site.study.routes[0], Notes())
            start = time.process_time()
            found = signal(given.site, [channel], [], given.marks, Notes())
            seconds = time.process_time() - start
    note = (
        f"{channel.length / 1000:.0f} km, {len(found.marks)} marks, {len(found.leading_lines)} leading lines; CPU time"
    )
    yield Row("Marks for a 100 km route, on a 10 m grid", seconds, "s", most=1, note=note)

    start = time.process_time()
    bare = lay_out(LayoutRequest(waypoints=tuple(waypoints()), width=150, depth=14))
    note = f"{len(bare.signalling.marks)} marks; CPU time"
    yield Row("Marks for a bare 100 km centreline", time.process_time() - start, "s", most=1, note=note)


if __name__ == "__main__":
    sys.stdout.writelines(f"{row}\n" for row in rows())
