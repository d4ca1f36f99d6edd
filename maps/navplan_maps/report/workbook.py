"""A document's tables as a workbook, one sheet for each chapter. Figures are numbers, and text is never a formula."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from navplan_maps.report.blocks import Block, Document, Heading, Text, Working, flattened
from navplan_maps.tables import Cell, Num, Table, shown
from navplan_maps.text import Words

_BOLD = Font(bold=True)
_HEAD = PatternFill("solid", fgColor="DCE8F2")
_WIDEST = 66


def write_workbook(document: Document, more: Iterable[Block], words: Words, path: Path) -> None:
    chapters: list[list[Block]] = [[]]
    for block in flattened([*document.blocks, *more]):
        if isinstance(block, Heading) and block.level == 1:
            chapters.append([])
        chapters[-1].append(block)
    book = Workbook()
    book.remove(book.worksheets[0])
    for heading, *blocks in (chapter for chapter in chapters if any(isinstance(block, Table) for block in chapter)):
        assert isinstance(heading, Heading)
        sheet = _Sheet(book.create_sheet(re.sub(r"[:/\\?*\[\]]", " ", heading.text)[:31]), words)
        sheet.write([f"{document.subject}: {heading.text}"], bold=True)
        sheet.write([f"{document.warning} {document.footer}".strip()])
        for block in blocks:
            sheet.add(block)
    book.save(path)


class _Sheet:
    def __init__(self, sheet: Worksheet, words: Words) -> None:
        self._sheet = sheet
        self._words = words
        self._row = 0

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                self._row += 1
                self.write([block.text], bold=True)
            case Text():
                self.write([f"{block.lead} {block.text}".strip()])
            case Working():
                self.write([block.title], bold=True)
                for line in block.lines:
                    self.write([" ".join(filter(None, line))])
            case Table():
                self._row += 1
                self.write(block.head, bold=True, head=True)
                for index, row in enumerate(block.rows):
                    self.write(row, bold=index in block.strong)
                self._row += 1

    def write(self, cells: Sequence[Cell], *, bold: bool = False, head: bool = False) -> None:
        self._row += 1
        for column, content in enumerate(cells, start=1):
            cell = self._sheet.cell(self._row, column)
            text = " ".join(shown(content, self._words).split("\n"))
            if isinstance(content, Num):
                cell.value = None if content.value is None else round(content.value, 6)
                cell.number_format = f"#,##0.{'0' * content.decimals}".rstrip(".")
            elif text.strip():
                cell.value, cell.data_type = text, "s"
                cell.quotePrefix = text[0] in "=+-@"  # It stays text even after the cell is edited.
            if bold:
                cell.font = _BOLD
            if head:
                cell.fill, cell.alignment = _HEAD, Alignment(vertical="bottom")
            if len(cells) > 1:  # A line of prose runs on over the empty cells beside it.
                size = self._sheet.column_dimensions[get_column_letter(column)]
                size.width = max(size.width, min(len(text) + 2, _WIDEST))
