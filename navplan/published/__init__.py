"""The published cases, recomputed by the same code that designs a channel."""

from collections.abc import Iterator

from navplan.published import berths, marks, piers
from navplan.published.florianopolis import florianopolis
from navplan.published.itaguai import itaguai
from navplan.published.record import Case, Comparison

__all__ = ["Case", "Comparison", "cases"]


def cases() -> Iterator[Case]:
    yield Case("Florianópolis ferry routes", tuple(florianopolis()))
    yield Case("Itaguaí access channel", tuple(itaguai()))
    for topic in (marks, piers, berths):
        yield from topic.cases()
