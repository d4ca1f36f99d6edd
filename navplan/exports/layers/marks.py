"""The layers of the signalling."""

import shapely

from navplan.exports.layers.table import Layer, layer
from navplan.result import Design


def marks_layers(design: Design) -> list[Layer]:
    return [_marks(design)]


def _marks(design: Design) -> Layer:
    return layer(
        "marks",
        "Point",
        design.marks,
        lambda mark: shapely.Point(mark.at),
        route=("text", lambda mark: mark.route),
        number=("int", lambda mark: mark.number),
        gate=("int", lambda mark: mark.gate),
        station_m=(2, lambda mark: mark.station),
        side=("text", lambda mark: mark.side),
        colour=("text", lambda mark: mark.colour),
        shape=("text", lambda mark: mark.shape),
        light=("text", lambda mark: mark.light),
        light_pt=("text", lambda mark: mark.light_pt),
        bed_m=(2, lambda mark: mark.depth),
        swing_m=(2, lambda mark: mark.swing.value),
    )
