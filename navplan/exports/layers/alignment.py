"""The layers of the alignment."""

from navplan.exports.layers.table import Layer
from navplan.result import Design


def alignment_layers(design: Design) -> list[Layer]:
    return []
