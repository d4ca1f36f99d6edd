"""The published figures for berths."""

from collections.abc import Iterator

from navplan.published.record import Case


def cases() -> Iterator[Case]:
    yield from ()
