"""Marks for a centreline that the caller supplies, and the audit of existing marks."""

from pathlib import Path
from typing import Annotated, Any, TypeAlias

from fastapi import APIRouter, Body, Query
from fastapi.responses import FileResponse
from pydantic import BaseModel, ConfigDict, Field

from navplan import buoyage
from navplan.errors import InputError
from navplan.study.buoyage import AuditRequest, LayoutRequest
from navplan_api.http.confinement import locate, stored_files
from navplan_api.http.problems import Refusal
from navplan_api.http.routes.common import ZIP, zip_reply
from navplan_api.http.routes.designs import Finding
from navplan_api.http.service import Served, Service, naming_fields
from navplan_api.http.workers import in_thread
from navplan_maps.report.dossier import translated, write_dossier
from navplan_maps.text import Language, Words

router = APIRouter(tags=["Marks"], responses={200: {"content": {ZIP: {}}}})

_LINE = {"waypoints": [[740000, 6940000], [741000, 6943000], [741000, 6946000]], "width": 150, "depth": 14}
_STANDING = [{"at": [740920, 6945000], "number": 2, "side": "port", "colour": "green"}]

Dossier: TypeAlias = Annotated[bool, Query(description="Answer with a zip of the report, the lists and the layers.")]


class Buoyage(BaseModel):
    """With the keys and the forms of `design.json`, in the metric `crs` that the work was done in."""

    model_config = ConfigDict(extra="allow")

    crs: str
    marks: list[dict[str, Any]]
    signalling: dict[str, Any]
    findings: list[Finding]
    layers: dict[str, dict[str, Any]] = Field(description="GeoJSON, in longitude and latitude, by the layer's name.")


def _work(
    request: LayoutRequest | AuditRequest, source: tuple[Path, str | None] | None, lang: Language, dossier: Path | None
) -> dict[str, Any]:
    """In a worker. `source` is the file of existing marks, and its layer."""
    found = buoyage.lay_out(request) if isinstance(request, LayoutRequest) else buoyage.audit(request, *source or ())
    if dossier:
        write_dossier(found, Words(lang), dossier)
    return translated(found, Words(lang)).document() | {"layers": found.geojson()}


async def _answer(
    request: LayoutRequest | AuditRequest,
    service: Service,
    lang: Language,
    dossier: bool,
    source: tuple[Path, str | None] | None = None,
    files: Path | None = None,
) -> Buoyage | FileResponse:
    with service.workspace.scratch() as folder, naming_fields(request.model_dump(mode="json"), files):
        found = await service.call(_work, request, source, lang, folder if dossier else None)
        if dossier:
            return await in_thread(zip_reply, stored_files(folder), "marks.zip", service)
    return Buoyage(**found)


@router.post("/marks", response_model=Buoyage)
async def lay_out_marks(
    request: Annotated[LayoutRequest, Body(examples=[_LINE])],
    service: Served,
    lang: Language = "en",
    dossier: Dossier = False,
) -> Buoyage | FileResponse:
    """Lay out the marks for a centreline and a width, with no study."""
    return await _answer(request, service, lang, dossier)


@router.post("/marks/audit", response_model=Buoyage)
async def audit_marks(
    request: Annotated[AuditRequest, Body(examples=[_LINE | {"existing": _STANDING}])],
    service: Served,
    lang: Language = "en",
    dossier: Dossier = False,
) -> Buoyage | FileResponse:
    """Audit the marks in `existing`, along a centreline."""
    return await _answer(request, service, lang, dossier)


@router.post("/studies/{study}/audits", response_model=Buoyage)
async def audit_study_file(
    study: str,
    file: Annotated[str, Query(description="A chart or a point layer among the study's files. A draft will do.")],
    request: Annotated[AuditRequest, Body(examples=[_LINE])],
    service: Served,
    layer: str | None = None,
    lang: Language = "en",
    dossier: Dossier = False,
) -> Buoyage | FileResponse:
    """Audit the marks in an uploaded file, along a centreline. The study itself is not read."""
    files = service.workspace.revision(study).folder
    try:
        path = locate(files, file)
    except InputError as error:
        raise Refusal(422, f"'file': {error.found}. {error.remedy}", field="file") from error
    return await _answer(request, service, lang, dossier, (path, layer), files)
