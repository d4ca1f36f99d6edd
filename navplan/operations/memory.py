"""What was lately found by sailing a route, so that moving one route does not sail all the others again."""

import hashlib
from collections.abc import Sequence
from typing import TypeAlias

from navplan.channel.parts import Channel, Crossing
from navplan.operations.answers import Sailing
from navplan.operations.stretches import Stretches
from navplan.operations.timeline import Timeline
from navplan.operations.tradeoff import Depths
from navplan.recent import Recent
from navplan.site import Site

Sailed: TypeAlias = tuple[tuple[Sailing, ...], Depths]

# No transit depends on these. Any other key of the study, a future one too, is taken to matter.
_ELSEWHERE = {"name", "note", "routes", "basins", "anchorages", "marks", "berths", "piers", "alignment"}
kept = Recent[Sailed](32)


def key_of(
    site: Site, channel: Channel, stretches: Sequence[Stretches], timeline: Timeline, crossings: Sequence[Crossing]
) -> str:
    """Of the study, its files, and the channel, bed and tide that they gave."""
    study, period = site.study, timeline.count * timeline.step
    facts = (
        study.model_dump(exclude=_ELSEWHERE),
        [route.model_dump() for route in study.routes if route.name == channel.name],
        [(file.role, file.path, file.sha256) for file in site.inputs if file.role != "study"],
        [(part.toe.wkb, part.passages, part.depth.built, part.width) for part in channel.parts],
        [(crossing.place, crossing.station, crossing.line.wkb) for crossing in crossings],
        (channel.waypoints, timeline.period, timeline.range, timeline.surge),
    )
    digest = hashlib.sha256(repr(facts).encode())
    digest.update(timeline.tides[:period].tobytes())
    for item in stretches:
        digest.update(b"".join(array.tobytes() for array in (item.least, item.whole, item.part.reach.profiles.depth)))
    return digest.hexdigest()
