"""The layers of the berths."""

from navplan.exports.layers.table import Layer
from navplan.result import Design


def berths_layers(design: Design) -> list[Layer]:
    return []
