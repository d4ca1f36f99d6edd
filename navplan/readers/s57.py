"""S-57 electronic charts, with their updates applied."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from navplan.errors import InputError
from navplan.readers.files import companions, parsing, plainly_named, require_whole
from navplan.text import read_bytes
from navplan.units import Array

_DATUMS = {1: "MLWS", 2: "MLLWS", 3: "MSL", 5: "MLW", 12: "MLLW", 23: "LAT"}
_ZONES = {1: "A1", 2: "A2", 3: "B", 4: "C", 5: "D", 6: "U"}
_HAZARDS = ("UWTROC", "OBSTRN", "WRECKS")
_BUILT = {
    "pipelines": ("PIPSOL", "PIPARE"),
    "seabed_cables": ("CBLSUB", "CBLARE"),
    "tunnels": ("TUNNEL",),
    "piles_or_quays": ("PILPNT", "PYLONS", "MORFAC", "OFSPLF", "SLCONS", "PONTON", "HULKES"),
    "overhead_crossings": ("BRIDGE", "CBLOHD", "PIPOHD"),
}


@dataclass(frozen=True)
class Chart:
    """In longitude and latitude, and metres down. Each area comes with its least depth, or its range of depths."""

    soundings: Array
    contours: list[shapely.LineString]
    depth_areas: list[tuple[shapely.Geometry, float, float]]
    dredged: list[tuple[shapely.Geometry, float]]
    hazards: list[tuple[shapely.Geometry, float]]
    land: list[shapely.Geometry]
    zones: list[tuple[shapely.Geometry, str]]
    built: list[tuple[shapely.Geometry, str]]
    datum: tuple[str, ...]
    updates: int


def is_chart(path: Path) -> bool:
    """An ISO 8211 leader: the record's length, then its kind."""
    leader = read_bytes(path, 24)
    return leader[:5].isdigit() and leader[5:8] == b"3LE"


def read_chart(path: Path) -> Chart:
    if path.suffix != ".000":
        raise InputError(
            path, "", "it is an update, or a renamed cell", "Give the .000 file; updates beside it are applied."
        )
    import pyogrio  # With geopandas, it is slow to load.

    updates = companions(path)
    with parsing(path, "an S-57 chart"), plainly_named(path, updates) as safe:
        for file in (path, *updates):
            _require_whole_records(file)
        present = {name for name, _ in pyogrio.list_layers(safe)}

        def objects(layer: str, *fields: str) -> list[Any]:
            if layer not in present:
                return []
            frame = pyogrio.read_dataframe(safe, layer=layer, columns=list(fields), UPDATES="APPLY")
            values = (frame[field].astype(float) for field in fields)
            return [row for row in zip(frame.geometry, *values, strict=True) if row[0] is not None]

        about = pyogrio.read_dataframe(safe, layer="DSID", UPDATES="APPLY").iloc[0]
        applied, last = int(about["DSID_UPDN"]), max((int(file.suffix[1:]) for file in updates), default=0)
        if applied < last:
            found = f"its updates run to {last}, but only those up to {applied} could be applied"
            raise InputError(path, "", found, "Put every update beside it, with none missing.")
        if about["DSPM_DUNI"] != 1 or about["DSPM_HDAT"] != 2:
            raise InputError(
                path, "", "it is not in metres and WGS 84, as an ENC must be", "Export its soundings as XYZ."
            )
        datum = [_DATUMS.get(int(about["DSPM_SDAT"]), f"S-57 datum {about['DSPM_SDAT']}")]
        return Chart(
            soundings=shapely.get_coordinates([shape for (shape,) in objects("SOUNDG")], include_z=True),
            contours=[
                line
                for shape, depth in objects("DEPCNT", "VALDCO")
                for line in (shapely.get_parts(shapely.force_3d(shape, depth)) if np.isfinite(depth) else ())
            ],
            depth_areas=[
                area for area in objects("DEPARE", "DRVAL1", "DRVAL2") if area[0].area and np.isfinite(area[1])
            ],
            dredged=[area for area in objects("DRGARE", "DRVAL1") if np.isfinite(area[1])],
            hazards=[hazard for layer in _HAZARDS for hazard in objects(layer, "VALSOU")],
            land=[shape for (shape,) in objects("LNDARE")],
            zones=[(shape, _ZONES.get(zone, "U")) for shape, zone in objects("M_QUAL", "CATZOC")],
            built=[(shape, kind) for kind, names in _BUILT.items() for name in names for (shape,) in objects(name)],
            # Whatever it is called, a Brazilian chart's datum is DHN's own.
            datum=(*datum, "DHN") if str(about["DSID_DSNM"]).upper().startswith("BR") else tuple(datum),
            updates=applied,
        )


def _require_whole_records(path: Path) -> None:
    """GDAL reads a cut chart as far as it goes, and the features come last."""
    content, at = read_bytes(path), 0
    while at < len(content) and (length := int(content[at : at + 5])):  # A very long record states no length.
        at += length
    require_whole(at <= len(content))
