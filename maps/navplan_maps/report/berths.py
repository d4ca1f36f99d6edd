"""The chapter on berths."""

from collections.abc import Iterator

from navplan.result import Design
from navplan_maps.report.blocks import Block
from navplan_maps.text import Words


def chapter(design: Design, words: Words) -> Iterator[Block]:
    yield from ()
