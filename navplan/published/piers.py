"""The published figures for piers."""

from collections.abc import Iterator

from navplan.published.record import Case


def cases() -> Iterator[Case]:
    yield from ()
