"""The design as GIS layers. Field names are ASCII and at most 10 characters, so every format has the same ones."""

from navplan.exports.layers.alignment import alignment_layers
from navplan.exports.layers.berths import berths_layers
from navplan.exports.layers.channel import channel_layers
from navplan.exports.layers.marks import marks_layers
from navplan.exports.layers.operations import operations_layers
from navplan.exports.layers.piers import piers_layers
from navplan.exports.layers.table import Layer
from navplan.result import Design

__all__ = ["Layer", "layers"]

_ALWAYS = ("centreline", "channel", "basins", "sections", "marks", "control_points", "dredging", "findings")


def layers(design: Design) -> list[Layer]:
    """The main ones always, even when empty; the others only where they have features."""
    topics = channel_layers, marks_layers, berths_layers, piers_layers, operations_layers, alignment_layers
    built = {layer.name: layer for topic in topics for layer in topic(design)}
    return [built.pop(name) for name in _ALWAYS] + [layer for layer in built.values() if layer.records]
