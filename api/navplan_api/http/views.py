"""The workbench: its page and static files, and the views that it draws. None of these is part of the public API."""

import asyncio
import filecmp
import json
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from fastapi import APIRouter, Query
from fastapi.responses import FileResponse, JSONResponse
from pydantic import BaseModel, Field, model_validator
from xstatic.pkg import leaflet

from navplan.study.fields import Mistake
from navplan_api.http import tasks
from navplan_api.http.documents import Document
from navplan_api.http.problems import Refusal
from navplan_api.http.routes.common import JSON, Lang, RevisionNumber
from navplan_api.http.routes.jobs import JobReply, get_job
from navplan_api.http.service import Served, naming_fields
from navplan_api.http.settings import API
from navplan_api.http.workspace import Revision
from navplan_maps.text import LANGUAGES, Language, Words, phrases
from navplan_maps.views.bed import Window, bed_view
from navplan_maps.views.comparison import comparison_view
from navplan_maps.views.plain import View
from navplan_maps.views.sheets import sheet_view

pages = APIRouter(include_in_schema=False)
router = APIRouter(prefix=API, include_in_schema=False)

_FOLDER = Path(__file__).with_name("workbench")
# Named here, since Windows takes them from its registry, where a script is often plain text.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-cache",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'",
}

_PHRASES = ("ui.", "field.", "choice.", "word.", "label.", "head.", "layer.", "map.", "report.", "cause.")
_GROUND = ("crs", "datum", "bathymetry", "land", "levels")
# A study must have a route before it can be loaded. This one is never read.
_NO_ROUTE = {
    "name": "none",
    "vessels": "container, 1000 TEU",
    "waypoints": [[0, 0], [0, 1]],
    "speed_kn": 1,
    "exposure": "outer",
    "bottom": "sand",
    "side_slope": 0,
}
_MOST_COMPARED = 50
_THINNEST = 100

Coordinate = Annotated[float, Field(ge=-1e8, le=1e8)]


class BedRequest(BaseModel):
    """`study` may be a draft: only its surveys, its land and what places them are read."""

    study: dict[str, Any]
    window: tuple[Coordinate, Coordinate, Coordinate, Coordinate] | None = None

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        west, south, east, north = self.window or (0, 0, 1, 1)
        short, long = sorted((east - west, north - south))
        if not 0 < long <= _THINNEST * short:
            raise Mistake("it is no window of a chart", "Give its west, south, east and north.", "window")
        return self


@cache
def _static_files() -> dict[str, Path]:
    own = {file.relative_to(_FOLDER).as_posix(): file for file in _FOLDER.rglob("*") if file.suffix in _MEDIA_TYPES}
    folder = Path(leaflet.BASE_DIR)
    return own | {"leaflet.js": folder / "leaflet-src.esm.js", "leaflet.css": folder / "leaflet.css"}


@pages.get("/")
def workbench() -> FileResponse:
    return static_file("index.html")


@pages.get("/workbench/phrases/{lang}")
def get_phrases(lang: Language) -> JSONResponse:
    spoken = {key: pair[LANGUAGES.index(lang)] for key, pair in phrases().items() if key.startswith(_PHRASES)}
    return JSONResponse(spoken, headers=_HEADERS)


@pages.get("/workbench/{name:path}")
def static_file(name: str) -> FileResponse:
    if (file := _static_files().get(name)) is None:
        raise Refusal(404, "The workbench has no such file.")
    return FileResponse(file, media_type=_MEDIA_TYPES[file.suffix], headers=_HEADERS)


@router.post("/studies/{study}/bed")
async def get_bed(study: str, request: BedRequest, service: Served) -> JSONResponse:
    ground = {key: request.study[key] for key in _GROUND if key in request.study}
    draft = Document.from_json({"name": "bed", "routes": [_NO_ROUTE], **ground})
    return JSONResponse(await service.on_study(study, _bed, draft, request.window, sent=ground))


def _bed(folder: Path, draft: Document, window: Window | None) -> View:
    return bed_view(draft.load(folder), window)


@router.post("/studies/{study}/previews", status_code=202)
async def start_preview(
    study: str, service: Served, lang: Language = "en", revision: RevisionNumber = None
) -> JobReply:
    found = service.workspace.revision(study, revision)
    job = await service.start_passing("design", found, {"lang": lang, "quick": True})
    return await get_job(job.id, service)


@router.get("/designs/{design}/view")
async def get_view(design: str, service: Served, lang: Lang = None) -> FileResponse:
    return FileResponse(await service.outputs(service.finished(design), "view", lang) / "view.json", media_type=JSON)


@router.get("/designs/{design}/changed-files")
def list_changed_files(design: str, service: Served) -> list[str]:
    """Those of its study that have been replaced or deleted since."""
    job = service.finished(design)
    then, now = (service.workspace.revision(job.study, number).files for number in (job.revision, None))
    return [name for name, file in then.items() if name not in now or not _are_alike(file, now[name])]


def _are_alike(first: Path, second: Path) -> bool:
    return first.samefile(second) or filecmp.cmp(first, second, shallow=False)


@router.get("/designs/{design}/sheets/{key}")
async def get_sheet(design: str, key: str, service: Served, lang: Language = "en") -> JSONResponse:
    job = service.finished(design)
    revision = service.workspace.revision(job.study, job.revision)
    with naming_fields(revision.document.data, revision.folder):
        sheet = await service.call(_sheet, revision, key, lang)
    if sheet is None:
        raise Refusal(404, "The design has no such sheet.", field="key")
    return JSONResponse(sheet)


def _sheet(revision: Revision, key: str, lang: Language) -> View | None:
    return sheet_view(tasks.designed(revision), key, Words(lang))


@router.get("/comparison")
async def get_comparison(
    design: Annotated[list[str], Query(max_length=_MOST_COMPARED)], service: Served, lang: Language = "en"
) -> JSONResponse:
    folders = [await service.outputs(service.finished(key), "view") for key in design]

    def compare() -> JSONResponse:
        views = [json.loads((folder / "view.json").read_bytes()) for folder in folders]
        changed = [list_changed_files(key, service) for key in design]
        return JSONResponse(comparison_view(views, Words(lang), changed))

    return await asyncio.to_thread(compare)


@router.post("/studies/{study}/suggestions", status_code=202)
async def start_suggestions(
    study: str, route: str, service: Served, lang: Language = "en", revision: RevisionNumber = None
) -> JobReply:
    found = service.workspace.revision(study, revision)
    job = await service.start_passing("suggestion", found, {"route": route, "lang": lang})
    return await get_job(job.id, service)
