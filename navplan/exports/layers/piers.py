"""The layers of the piers."""

from navplan.exports.layers.table import Layer
from navplan.result import Design


def piers_layers(design: Design) -> list[Layer]:
    return []
