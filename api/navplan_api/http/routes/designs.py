"""Designs and their files."""

from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel, ConfigDict, Field

from navplan.notes import Severity
from navplan_api.http.confinement import stored_files
from navplan_api.http.problems import Refusal
from navplan_api.http.routes.common import (
    BYTES,
    GEOJSON,
    JSON,
    ZIP,
    Base,
    Lang,
    Link,
    RevisionNumber,
    StoredFile,
    Wait,
    gives,
    zip_reply,
)
from navplan_api.http.routes.features import landing_links
from navplan_api.http.routes.jobs import JobEntry, job_entry
from navplan_api.http.service import Served
from navplan_api.http.workers import in_thread
from navplan_maps.text import Language

router = APIRouter(tags=["Designs"])

_OF_THE_REPORT = ("report.", "annexes/")
# Named here, since Windows takes them from its registry.
_MEDIA_TYPES = {
    ".json": JSON,
    ".geojson": GEOJSON,
    ".gpkg": "application/geopackage+sqlite3",
    ".zip": ZIP,
    ".html": "text/html",
    ".pdf": "application/pdf",
    ".csv": "text/csv",
    ".tif": "image/tiff",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".kmz": "application/vnd.google-earth.kmz",
}


class Finding(BaseModel):
    code: str = Field(examples=["too_shallow"])
    severity: Severity
    place: dict[str, Any]
    message: str
    remedy: str
    values: dict[str, Any]


class DesignReply(JobEntry):
    findings: list[Finding] = Field(description="Empty unless `status` is `done`: look at that first.")
    links: list[Link]


class Labelling(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    label: str | None = Field(min_length=1, max_length=120, examples=["North of the bank"])


def _href(design: str, name: str, lang: Language | None) -> str:
    return f"{design}/files/{quote(name)}" + (f"?lang={lang}" if lang else "")


def _media_type(file: Path) -> str:
    return _MEDIA_TYPES.get(file.suffix, BYTES)


@router.post("/studies/{study}/designs", status_code=202)
async def start_design(
    study: str,
    response: Response,
    service: Served,
    base: Base,
    lang: Language = "en",
    revision: RevisionNumber = None,
    quick: Annotated[bool, Query(description="Write only the figures and layers; the rest when asked for.")] = False,
    wait: Wait = 0,
) -> DesignReply:
    """Queue a design run."""
    job = await service.start("design", service.workspace.revision(study, revision), {"lang": lang, "quick": quick})
    response.headers["Location"] = f"{base}/designs/{job.id}"
    return await get_design(job.id, service, base, wait=wait)


@router.get("/studies/{study}/designs")
def list_designs(
    study: str, service: Served, labelled: Annotated[bool, Query(description="Only the saved alternatives.")] = False
) -> list[JobEntry]:
    """A study's designs, the newest first."""
    jobs = service.workspace.jobs(study=service.workspace.revision(study).study, kind="design")
    return [job_entry(job, service) for job in jobs if job.label or not labelled]


@router.get("/designs/{design}")
async def get_design(design: str, service: Served, base: Base, lang: Lang = None, wait: Wait = 0) -> DesignReply:
    """A run's status and progress; once it is done, its findings and links to its layers and the files so far."""
    await service.wait(design, wait)
    job, href, findings = service.workspace.job(design, "design"), f"{base}/designs/{design}", []
    links = [Link(rel="self", href=href, title="This run")]
    if job.status == "done":
        spoken = service.workspace.result(design) or {}
        findings = spoken.get(lang, spoken.get(job.request["lang"], []))
        links += landing_links(href)  # A client may drop the slash that ends the landing page's address.
        for name, file in stored_files(service.written(job)).items():
            if name.startswith("geojson/"):
                items = f"{href}/collections/{file.stem}/items"
                links.append(Link(rel="items", href=items, title=file.stem, type=GEOJSON))
            else:
                links.append(Link(rel="enclosure", href=_href(href, name, lang), title=name, type=_media_type(file)))
    return DesignReply(**dict(job_entry(job, service)), findings=findings, links=links)


@router.patch("/designs/{design}")
async def label_design(design: str, labelling: Labelling, service: Served, base: Base) -> DesignReply:
    """Name a design, to keep it as an alternative."""
    service.workspace.update_job(service.workspace.job(design, "design").id, label=labelling.label)
    return await get_design(design, service, base)


@router.delete("/designs/{design}", status_code=204)
async def delete_design(design: str, service: Served) -> None:
    """Delete a design, and stop it if it is running."""
    await service.delete_job(service.workspace.job(design, "design").id)


@router.get("/designs/{design}/files")
async def list_files(design: str, service: Served, base: Base, lang: Lang = None) -> list[StoredFile]:
    """Every output. Those of a quick run are written first."""
    folder = await service.outputs(service.issued(design), "all", lang)
    return [
        StoredFile(name=name, size=file.stat().st_size, href=_href(f"{base}/designs/{design}", name, lang))
        for name, file in stored_files(folder).items()
    ]


@router.get("/designs/{design}/files/{name:path}", **gives(*_MEDIA_TYPES.values(), BYTES))
async def get_file(design: str, name: str, service: Served, lang: Lang = None) -> FileResponse:
    """Any output file, such as `map.html` or `design.gpkg`. The reply waits for one that is still to be written."""
    job = service.issued(design)
    folder = service.written(job, lang)
    files, complete = stored_files(folder), folder.name.startswith("all")
    for stage in ("all",) if complete or name.startswith(_OF_THE_REPORT) else ("maps", "all"):
        files = files if name in files else stored_files(await service.outputs(job, stage, lang))
    if name not in files:
        raise Refusal(404, f"The design has no such output. It has: {', '.join(files)}.", field="name")
    return FileResponse(files[name], media_type=_media_type(files[name]))


@router.get("/designs/{design}/archive", **gives(ZIP))
async def get_archive(design: str, service: Served, lang: Lang = None) -> FileResponse:
    """Every output, in one zip."""
    folder = await service.outputs(service.issued(design), "all", lang)
    return await in_thread(zip_reply, dict(stored_files(folder)), "design.zip", service)
