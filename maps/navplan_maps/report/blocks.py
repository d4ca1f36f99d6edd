"""What a document is made of. Every string is plain text, whoever wrote it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from navplan_maps.tables import Table


@dataclass(frozen=True)
class Heading:
    """Level 1 is a chapter, which is numbered and listed."""

    level: int
    text: str
    new_page: bool = False


@dataclass(frozen=True)
class Text:
    """`lead` opens it in bold. The styles after `note` set it off with a bar of their colour."""

    text: str
    style: Literal["body", "note", "holds", "violation", "warning", "info"] = "body"
    lead: str = ""


@dataclass(frozen=True)
class Working:
    """Each line is a formula, the same with its numbers, the result, and the mark of its source."""

    title: str
    lines: Sequence[tuple[str, str, str, str]]


@dataclass(frozen=True)
class Drawing:
    svg: str
    caption: str = ""
    title: str = ""


@dataclass(frozen=True)
class Row:
    """Blocks side by side, in so many columns."""

    blocks: Sequence["Block"]
    columns: int = 2


@dataclass(frozen=True)
class Contents:
    title: str


Block: TypeAlias = Heading | Text | Table | Working | Drawing | Row | Contents


@dataclass(frozen=True)
class Document:
    """`warning` stands on every page."""

    title: str
    subject: str
    warning: str
    footer: str
    blocks: Sequence[Block]


def flattened(blocks: Sequence[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from flattened(block.blocks) if isinstance(block, Row) else [block]
