"""Every output of a design, written as one."""

from dataclasses import replace
from pathlib import Path

from navplan.exports.folder import staged, write_data
from navplan.result import Design
from navplan_maps.chart.page import render_map
from navplan_maps.report import FILES, write_report
from navplan_maps.text import Language, Words


def write_outputs(design: Design, folder: str | Path, *, lang: Language = "en", report: bool = True) -> None:
    """Write the map, the layers, `design.json` and the report. On failure the folder keeps what it had."""
    words = Words(lang)
    findings = []
    for finding in design.findings:
        message, remedy = words.finding(finding)
        findings.append(replace(finding, message=message, remedy=remedy))
    with staged(Path(folder), design, stale=FILES) as new:
        write_data(replace(design, findings=tuple(findings)), new)
        (new / "map.html").write_text(render_map(design, words), encoding="utf-8")
        if report:
            write_report(design, words, new)
