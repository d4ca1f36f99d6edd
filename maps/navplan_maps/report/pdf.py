"""A document as a PDF. Typst gets it as JSON strings, which it never reads as markup."""

import json
from dataclasses import asdict
from importlib.resources import files
from typing import Any

import typst

from navplan_maps.report.blocks import Block, Document, Row
from navplan_maps.tables import Table, shown
from navplan_maps.text import Words

_WORDY = 40


def to_pdf(document: Document, words: Words) -> bytes:
    def plain(block: Block) -> dict[str, Any]:
        kind = {"kind": type(block).__name__.lower()}
        if isinstance(block, Row):
            return kind | {"columns": block.columns, "blocks": [plain(inner) for inner in block.blocks]}
        if not isinstance(block, Table):
            return kind | asdict(block)
        rows = [[shown(cell, words) for cell in row] for row in block.rows]
        longest = [max(map(len, column)) for column in zip(*rows, strict=True)]
        shape = {"numeric": block.numeric, "wordy": [length > _WORDY for length in longest]}
        return kind | shape | {"head": list(block.head), "rows": rows, "strong": list(block.strong)}

    data = vars(document) | {"language": words.language, "blocks": [plain(block) for block in document.blocks]}
    template = files(__package__).joinpath("report.typ").read_bytes()
    pdf = typst.compile(template, sys_inputs={"document": json.dumps(data)}, format="pdf")
    assert isinstance(pdf, bytes)
    return pdf
