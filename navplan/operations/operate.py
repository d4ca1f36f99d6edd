"""What the study asks about operating the channel."""

from collections.abc import Sequence
from dataclasses import dataclass

from navplan.channel.parts import Channel, TurningBasin
from navplan.notes import Notes
from navplan.site import Site


@dataclass(frozen=True)
class Operation:
    """The answers."""


def operate(
    site: Site,
    channels: Sequence[Channel],
    basins: Sequence[TurningBasin],
    bridges: object,
    given: object,
    notes: Notes,
) -> Operation | None:
    return None
