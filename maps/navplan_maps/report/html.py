"""A document as one HTML file."""

from html import escape
from importlib.resources import files

from navplan_maps.report.blocks import Block, Contents, Document, Drawing, Heading, Row, Text, Working
from navplan_maps.tables import Table, shown
from navplan_maps.text import Words


def to_html(document: Document, words: Words) -> str:
    chapters = [block for block in document.blocks if isinstance(block, Heading) and block.level == 1]

    def render(block: Block) -> str:
        match block:
            case Heading(level=1):
                number = chapters.index(block) + 1
                return f'<h2 id="chapter-{number}">{number} {escape(block.text)}</h2>'
            case Heading():
                return f"<h{block.level + 1}>{escape(block.text)}</h{block.level + 1}>"
            case Text():
                lead = f"<b>{escape(block.lead)}</b> " if block.lead else ""
                return f'<p class="{block.style}">{lead}{escape(block.text)}</p>'
            case Table():
                return _table(block, words)
            case Working():
                rows = "".join(
                    "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in line) + "</tr>" for line in block.lines
                )
                return f'<table class="working"><caption>{escape(block.title)}</caption>{rows}</table>'
            case Drawing():
                caption = f"<figcaption>{escape(block.caption)}</figcaption>"
                return f"<figure><b>{escape(block.title)}</b>{block.svg}{caption}</figure>"
            case Row():
                cells = "".join(map(render, block.blocks))
                return f'<div class="row" style="grid-template-columns:repeat({block.columns},1fr)">{cells}</div>'
            case Contents():
                links = (
                    f'<li><a href="#chapter-{n}">{escape(item.text)}</a></li>' for n, item in enumerate(chapters, 1)
                )
                return f"<nav><h3>{escape(block.title)}</h3><ol>{''.join(links)}</ol></nav>"

    styles = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    warning = f'<p class="banner">{escape(document.warning)}</p>' if document.warning else ""
    return "\n".join(
        [
            f'<!DOCTYPE html><html lang="{words.language}"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">',
            f"<title>{escape(document.title)}: {escape(document.subject)}</title><style>{styles}</style></head>",
            f'<body>{warning}<main><p class="kind">{escape(document.title)}</p><h1>{escape(document.subject)}</h1>',
            *map(render, document.blocks),
            f"<footer>{escape(document.footer)}</footer></main></body></html>",
        ]
    )


def _table(table: Table, words: Words) -> str:
    aligned = [' class="num"' if numeric else "" for numeric in table.numeric]
    head = "".join(f"<th{align}>{escape(cell)}</th>" for cell, align in zip(table.head, aligned, strict=True))
    rows = []
    for index, row in enumerate(table.rows):
        cells = "".join(
            f"<td{align}>{escape(shown(cell, words))}</td>" for cell, align in zip(row, aligned, strict=True)
        )
        rows.append(f'<tr class="strong">{cells}</tr>' if index in table.strong else f"<tr>{cells}</tr>")
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
