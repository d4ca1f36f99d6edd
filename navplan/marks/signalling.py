"""The signalling project as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

from navplan.channel.parts import Channel, TurningBasin
from navplan.marks.layout import Mark, lay_out_marks
from navplan.notes import Notes
from navplan.site import Site


@dataclass(frozen=True)
class Signalling:
    marks: tuple[Mark, ...]


def signal(
    site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], given: object, notes: Notes
) -> Signalling:
    return Signalling(lay_out_marks(site, channels, basins, notes))
