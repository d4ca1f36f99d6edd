"""Every output of a design, written as one."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from navplan.exports.folder import staged, write_essentials, write_gis
from navplan.exports.layers import Layer, layers
from navplan.result import Design
from navplan_maps.chart.bed import bed_image
from navplan_maps.chart.page import render_map
from navplan_maps.deliverables import for_cad, for_qgis, for_the_bridge, write_rasters
from navplan_maps.report import write_report
from navplan_maps.text import Language, Words


def write_outputs(design: Design, folder: str | Path, *, lang: Language = "en", report: bool = True) -> None:
    """Write every file of the design. On failure the folder keeps what it had."""
    words = Words(lang)
    translated = _translated(design, words)
    built = _layers(translated, words)
    # GDAL and numpy let other threads run, so the pictures are made beside the rest.
    with staged(Path(folder), design) as new, ThreadPoolExecutor(1) as beside:
        grids, picture = beside.submit(write_rasters, design, new), beside.submit(bed_image, design)
        write_essentials(translated, built, new)
        write_gis(design, built, new)
        for_cad(design, built, words, new)
        for_the_bridge(design, built, words, new)
        for_qgis(design, built, grids.result(), words, new)
        (new / "map.html").write_text(render_map(design, built, picture.result(), words), encoding="utf-8")
        if report:
            write_report(design, words, new)


def write_figures(design: Design, folder: Path, *, lang: Language) -> None:
    """Only `design.json` and the GeoJSON layers, as `write_outputs` writes them, into an empty folder."""
    words = Words(lang)
    translated = _translated(design, words)
    write_essentials(translated, _layers(translated, words), folder)


def _layers(design: Design, words: Words) -> list[Layer]:
    """The findings name their places in the language of their messages."""

    def spoken(layer: Layer) -> Layer:
        pairs = zip(layer.records, design.findings, strict=True)
        return replace(layer, records=[{**record, "place": words.place(found.place)} for record, found in pairs])

    return [spoken(layer) if layer.name == "findings" else layer for layer in layers(design)]


def _translated(design: Design, words: Words) -> Design:
    findings = []
    for finding in design.findings:
        message, remedy = words.finding(finding)
        findings.append(replace(finding, message=message, remedy=remedy))
    return replace(design, findings=tuple(findings))
