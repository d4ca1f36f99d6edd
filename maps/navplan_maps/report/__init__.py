"""The calculation report (memória de cálculo) and its annexes.

The chapters are written once, as plain blocks. HTML, Typst and the workbook each lay those out.
"""

from pathlib import Path

from navplan.result import Design
from navplan_maps.text import Words

FILES = ("report.html", "report.pdf", "annexes/sections.pdf", "annexes/tables.xlsx")


def write_report(design: Design, words: Words, folder: Path) -> None:
    # Loaded here, so that a run without a report does not pay for them.
    from navplan_maps.report import marks, operations
    from navplan_maps.report.chapters import report, section_book, section_tables
    from navplan_maps.report.html import to_html
    from navplan_maps.report.pdf import to_pdf
    from navplan_maps.report.workbook import write_workbook

    page, pdf, book, workbook = (folder / name for name in FILES)
    book.parent.mkdir()
    document = report(design, words)
    page.write_text(to_html(document, words), encoding="utf-8")
    pdf.write_bytes(to_pdf(document, words))
    if design.routes:
        book.write_bytes(to_pdf(section_book(design, words), words))
    write_workbook(document, section_tables(design, words) if design.routes else (), words, workbook)
    for topic in (marks, operations):
        topic.write_annexes(design, words, book.parent)
