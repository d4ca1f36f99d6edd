"""What the workers do."""

import json
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import navplan
from navplan import calculators
from navplan.exports.document import plain
from navplan.exports.layers.alignment import suggestions
from navplan.inspection import inspect_file
from navplan.notes import Finding, Notes
from navplan.readers.inputs import open_inputs
from navplan.recent import Recent
from navplan.result import Design
from navplan_api.http.confinement import locate, screen_file, stored_files
from navplan_api.http.documents import Document
from navplan_api.http.workers import report
from navplan_api.http.workspace import Revision
from navplan_maps.answers import ANSWERS
from navplan_maps.outputs import write_figures, write_outputs
from navplan_maps.report.blocks import Text
from navplan_maps.text import LANGUAGES, Language, Words
from navplan_maps.views import plain as views
from navplan_maps.views.design import design_view

_designs = Recent[Design](2)


def check_upload(folder: Path, document: Document, draft: bool) -> None:
    """Screens an unpacked zip and, unless it is a draft, reads all that its study names."""
    study = None if draft else document.load(folder)
    for name, file in stored_files(folder).items():
        screen_file(file, name)
    if study:
        with open_inputs(study, Notes()):
            pass


def inspect(folder: Path, entry: dict[str, Any]) -> dict[str, Any]:
    name = entry.pop("path")
    found = inspect_file(locate(folder, name), entry)
    lines = found.get("study", "").replace(f"{folder.as_posix()}/", "")
    table, entries = next(iter(tomllib.loads(lines).items()), (None, None))
    suggested = entries[0] if isinstance(entries, list) else entries
    return found | {"file": name, "study": lines, "table": table, "entry": suggested}


def calculate(name: str, values: dict[str, Any], lang: Language) -> dict[str, Any]:
    result, words = calculators.calculate(name, values), Words(lang)
    answer = [Text(item) if isinstance(item, str) else item for item in ANSWERS[name](result, words)]
    blocks = views.blocks(answer, words) + [views.finding(found, words) for found in result.notes.findings]
    blocks += views.blocks([Text(words("label.sources"), "note")], words)
    return result.document() | {"findings": spoken(result.notes.findings, lang), "blocks": blocks}


def designed(revision: Revision, share: float = 1.0) -> Design:
    """The last few are kept, since their files and views are asked for next."""

    def make() -> Design:
        study = revision.document.load(revision.folder)
        return navplan.design(study, progress=lambda step, done: report(step, share * done))

    return _designs.get((revision.folder, revision.document.toml), make)


def design(revision: Revision, folder: Path, request: dict[str, Any]) -> dict[str, Any]:
    """Writes the first of a design's outputs, and gives its findings in each language."""
    result = designed(revision, 0.8 if request["quick"] else 0.4)
    report("Writing the outputs", 0.8 if request["quick"] else 0.4)
    for stage in ("layers", "view") if request["quick"] else ("all",):
        write(revision, folder / f"{stage}-{request['lang']}", stage, request["lang"])
    return {lang: spoken(result.findings, lang) for lang in LANGUAGES}


def align(revision: Revision, folder: Path, request: dict[str, Any]) -> dict[str, Any]:
    found = navplan.align(revision.document.load(revision.folder), request["route"], progress=report)
    return suggestions(found) | {"findings": spoken(found.findings, request["lang"])}


def suggest(revision: Revision, folder: Path, request: dict[str, Any]) -> dict[str, Any]:
    """The same search, as the workbench shows it."""
    from navplan_maps.views.suggestions import suggestions_view  # It loads the search, which few designs need.

    found = navplan.align(revision.document.load(revision.folder), request["route"], progress=report)
    return suggestions_view(found, Words(request["lang"]))


def spoken(findings: Iterable[Finding], lang: Language) -> list[dict[str, Any]]:
    """As `design.json` has them in that language."""
    words = Words(lang)
    return [plain(found) | dict(zip(("message", "remedy"), words.finding(found), strict=True)) for found in findings]


def write(revision: Revision, folder: Path, stage: str, lang: Language) -> None:
    """`layers` has design.json and the GeoJSON, `maps` all but the report, and `view` what the workbench draws."""
    result = designed(revision)
    folder.mkdir(exist_ok=True)
    if stage == "view":
        view = json.dumps(design_view(result, Words(lang)), ensure_ascii=False, separators=(",", ":"))
        (folder / "view.json").write_text(view, encoding="utf-8")
    elif stage == "layers":
        write_figures(result, folder, lang=lang)
    else:
        write_outputs(result, folder, lang=lang, report=stage == "all")
        for hidden in folder.glob(".*"):  # They serve a later run into the same folder, and there is none.
            hidden.unlink()
