"""The whole `navplan align` process between two ends 10 km apart, and the dredging that it saves on two sites."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
import shapely
from made import MIAMI, NAVPLAN, X0, Y0, study_of, typical
from rasterio.transform import from_origin
from table import Row

import navplan
import navplan_data
from navplan.channel.centreline import fit_centreline
from navplan.study.load import study_from

ARTHUR_KILL = MIAMI.parent / "arthur_kill/NJ_05_AKN_20260108_CS_5638_30.XYZ"
PLANTED = [(0, 0), (1200, 2400), (-900, 5200), (700, 8000), (0, 10_000)]
WEST, NORTH, CELL, SHAPE = -5000, 12_000, 10, (1400, 1000)


def write_bed(path: Path) -> Path:
    """Flats at 7 m with an island, and a channel 13 m deep."""
    x, y = WEST + CELL * (np.arange(SHAPE[1]) + 0.5), NORTH - CELL * (np.arange(SHAPE[0])[:, None] + 0.5)
    axis = fit_centreline(PLANTED, [1800] * 3).line().simplify(1)
    away = shapely.distance(axis, shapely.points(*np.broadcast_arrays(x, y)))
    depth = 7 + 0.4 * np.sin(x / 310) * np.cos(y / 270) + 6 * np.exp(-((away / 200) ** 4))
    depth = np.minimum(depth, (np.hypot(x - 700, y - 5200) - 500) / 30)
    place = from_origin(X0 + WEST, Y0 + NORTH, CELL, CELL)
    with rasterio.open(path, "w", "GTiff", *SHAPE[::-1], 1, "EPSG:31982", place, "float32", tiled=True) as file:
        file.write(depth.astype("float32"), 1)
    return path


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        bed, out = write_bed(Path(scratch, "bed.tif")), Path(scratch, "routes.geojson")
        planted = navplan.design(navplan.load_study(study_of(bed, PLANTED))).dredging.total_m3
        study = study_of(bed, [PLANTED[0], PLANTED[-1]])
        (run,) = typical((*NAVPLAN, "align", study, "--out", out), runs=3)
        found = [route["properties"] for route in json.loads(out.read_text(encoding="utf-8"))["features"]]
    yield Row("A 10 km alignment", run.seconds, "s", most=30, note=f"{run}, for {len(found)} alternatives")
    yield Row("A 10 km alignment, peak memory", run.megabytes, "MB", most=2000)
    note = f"{found[0]['total_m3']:,.0f} m³ against {planted:,.0f} m³"
    yield Row("Its volume, against the planted route's", found[0]["total_m3"] / planted, "×", most=1.1, note=note)
    yield from _savings()


def _savings() -> Iterator[Row]:
    example = navplan.load_study(Path(navplan_data.__file__).parent / "examples/florianopolis")
    cases = [(f"Florianópolis (synthetic bed), {route.name}", example, route.name) for route in example.routes]
    if ARTHUR_KILL.is_file():
        cases.append(("Arthur Kill", arthur_kill(), None))
    for title, study, name in cases:
        found = navplan.align(study, name)
        own, best = found.own, found.alternatives[0]
        note = f"{own.total_m3:,.0f} to {best.total_m3:,.0f} m³; {own.length:,.0f} to {best.length:,.0f} m long"
        yield Row(f"Dredging saved: {title}", 100 * best.saving_m3 / own.total_m3, "%", least=0, note=note)


def arthur_kill() -> navplan.Study:
    """A real survey. The ship and the calm are assumptions, and the line was drawn by eye on a picture of the bed."""
    east = (3660, 3690, 3300, 3770, 4830, 6360, 6870, 7110, 7780, 7280, 7450, 7860, 8070, 8960, 11090, 11400)
    north = (820, 1270, 3860, 4400, 4950, 4980, 6730, 8400, 9580, 10440, 13140, 13550, 13940, 14790, 14900, 14750)
    by_eye = [(560_000 + x, 4_485_000 + y) for x, y in zip(east, north, strict=True)]
    tanker = {"type": "tanker", "loa": 140, "lpp": 133, "beam": 23, "draught": 9.8, "block_coefficient": 0.78}
    calm = {"wind": {"speed_kn": 0}, "current": {"speed_kn": 0}, "waves": {"hs": 0}}
    sailing = {"vessels": "tanker", "speed_kn": 7, "exposure": "inner", "bottom": "mud", "side_slope": 3}
    study = {
        "name": "Arthur Kill",
        "crs": "EPSG:32618",
        "datum": "MLLW",
        "bathymetry": [{"path": ARTHUR_KILL.name, "crs": "EPSG:3424", "positive": "up", "unit": "us-ft"}],
        "vessels": {"tanker": tanker},
        "control_points": [{"name": "Calm", "at": by_eye[7], **calm}],
        "routes": [{"name": "By eye", "waypoints": by_eye, "least_straight_loa": 1.5, **sailing}],
    }
    return study_from(study, ARTHUR_KILL.with_name("study.toml"))
