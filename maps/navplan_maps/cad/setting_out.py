"""The setting-out table."""

from pathlib import Path

import shapely

from navplan.exports.layers import Layer
from navplan.result import Design
from navplan_maps.overview import heads
from navplan_maps.sheet import write_csv
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def write_setting_out(design: Design, pegs: Layer, words: Words, path: Path) -> None:
    x, y = shapely.get_coordinates(pegs.geometries).T
    lon, lat = design.from_wgs84.inverse(x, y)
    rows: list[list[Cell]] = [
        [
            Num(peg["point"], 0),
            peg["route"],
            words(f"peg.{peg['kind']}"),
            Num(peg["bend"], 0),
            *(Num(value, 3) for value in (peg["station_m"], peg["offset_m"], x[index], y[index])),
            *(Num(value, 8) for value in (lat[index], lon[index])),
            *(Num(peg[key]) for key in ("depth_m", "radius_m")),
            design.study.crs,
        ]
        for index, peg in enumerate(pegs.records)
    ]
    own = {key: words(f"cad.{key}") for key in ("point", "bend", "offset", "latitude", "longitude", "depth")}
    head = [own["point"], *heads(words, "route", "kind"), own["bend"], *heads(words, "station"), own["offset"]]
    head += [*heads(words, "easting", "northing"), own["latitude"], own["longitude"], own["depth"]]
    write_csv(Table([*head, *heads(words, "radius"), "CRS"], rows), words, path)
