"""Every output of a design, written as one."""

from pathlib import Path

from navplan.exports.folder import staged, write_data
from navplan.result import Design
from navplan_maps.chart.page import render_map
from navplan_maps.text import Language, Words


def write_outputs(design: Design, folder: str | Path, *, lang: Language = "en") -> None:
    """Write the map, the layers and `design.json`. On failure the folder keeps what it had."""
    with staged(Path(folder), design) as new:
        write_data(design, new)
        (new / "map.html").write_text(render_map(design, Words(lang)), encoding="utf-8")
