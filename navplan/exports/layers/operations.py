"""The layers of the operations."""

from navplan.exports.layers.table import Layer
from navplan.result import Design


def operations_layers(design: Design) -> list[Layer]:
    return []
