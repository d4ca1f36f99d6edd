"""The signalling project of a bare centreline, or its audit, as files."""

import json
from dataclasses import replace
from pathlib import Path

from navplan.buoyage import Buoyage
from navplan.exports.gis import write_geojson
from navplan_maps.overview import heads
from navplan_maps.report.blocks import Block, Heading, Text
from navplan_maps.report.html import to_html
from navplan_maps.report.marks import document, project, write_lists
from navplan_maps.report.pdf import to_pdf
from navplan_maps.tables import Table
from navplan_maps.text import Words


def translated(buoyage: Buoyage, words: Words) -> Buoyage:
    texts = ((finding, *words.finding(finding)) for finding in buoyage.findings)
    return replace(buoyage, findings=tuple(replace(found, message=text, remedy=fix) for found, text, fix in texts))


def write_dossier(buoyage: Buoyage, words: Words, folder: Path) -> None:
    """Into an empty folder: the report, the lists, the figures as JSON, and the layers."""
    folder.mkdir(parents=True, exist_ok=True)
    study, signalling = buoyage.study, buoyage.signalling
    blocks = [*project(study, signalling, [buoyage.water or buoyage.axis], words), *_notes(buoyage, words)]
    report = document(study, words, blocks)
    (folder / "marks.html").write_text(to_html(report, words), encoding="utf-8")
    (folder / "marks.pdf").write_bytes(to_pdf(report, words))
    figures = json.dumps(translated(buoyage, words).document(), ensure_ascii=False, allow_nan=False)
    (folder / "marks.json").write_text(figures, encoding="utf-8")
    write_lists(study, signalling, words, folder)
    write_geojson(buoyage.layers(), buoyage.from_wgs84, folder / "geojson")


def _notes(buoyage: Buoyage, words: Words) -> list[Block]:
    blocks: list[Block] = [Heading(1, words("report.findings"))] if buoyage.findings else []
    for finding in buoyage.findings:
        lead = f"{words.word(finding.severity).capitalize()} · {words.place(finding.place)}."
        blocks.append(Text(" ".join(words.finding(finding)), finding.severity, lead))
    rows = [[item.setting, words.formula(str(item.value)), f"[{item.source}]"] for item in buoyage.assumptions]
    topics = "marks", "mark_lights", "mark_moorings"
    return [
        *blocks,
        Heading(1, words("report.methods")),
        Text(words("report.no_standard")),
        Text(words("label.sources")),
        Table(heads(words, "topic", "source"), [[words(f"topic.{key}"), words(f"method.{key}")] for key in topics]),
        Text(words("limit.signalling")),
        Heading(2, words("marks.settings")),
        Table(heads(words, "setting", "value", "source"), rows),
    ]
