"""The chapter on operations."""

from collections.abc import Iterator
from pathlib import Path

from navplan.result import Design
from navplan_maps.report.blocks import Block
from navplan_maps.text import Words


def chapter(design: Design, words: Words) -> Iterator[Block]:
    yield from ()


def write_annexes(design: Design, words: Words, folder: Path) -> None:
    """Into the folder of annexes."""
