"""Studies, their revisions and their files."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, TypeAlias
from urllib.parse import quote

from fastapi import APIRouter, Body, Depends, Header, Query, Request, Response
from fastapi.responses import FileResponse
from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema
from starlette.datastructures import UploadFile

from navplan.errors import suggest
from navplan_api.examples import copy_example
from navplan_api.http import tasks
from navplan_api.http.confinement import STUDY, inner_name, screen_file
from navplan_api.http.documents import Document, without_nulls
from navplan_api.http.problems import Problem, Refusal
from navplan_api.http.routes.common import (
    BYTES,
    JSON,
    ZIP,
    Base,
    Link,
    RevisionNumber,
    StoredFile,
    gives,
    json_body,
    zip_reply,
)
from navplan_api.http.service import Served, Service, naming_fields
from navplan_api.http.uploads import unpack
from navplan_api.http.workers import in_thread
from navplan_api.http.workspace import Revision
from navplan_data import EXAMPLES

router = APIRouter(tags=["Studies"])

_STUDY_SCHEMA = {"$ref": "#/components/schemas/Study"}
_BINARY = {"type": "string", "format": "binary"}
_EXAMPLE = {
    "name": "Entrance channel",
    "bathymetry": [{"path": "survey.tif", "positive": "down"}],
    "vessels": {"panamax": {"catalogue": "container, 5,000 TEU"}},
    "routes": [
        {
            "name": "Entrance",
            "vessels": ["panamax"],
            "waypoints": [[740000, 6940000], [741000, 6943000], [741000, 6946000]],
            "speed_kn": 10,
            "exposure": "outer",
            "bottom": "sand",
            "side_slope": 5,
        }
    ],
}
_ZIP_OR_JSON = {
    "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _BINARY}, "required": ["file"]}},
    JSON: {"schema": _STUDY_SCHEMA, "example": _EXAMPLE},
}

Draft: TypeAlias = Annotated[bool, Query(description="Keep it even if it is wrong or unfinished: see `problem`.")]


async def _edited(
    if_match: Annotated[
        str | None, Header(alias="If-Match", description="Only if this revision is the latest.")
    ] = None,
) -> int | None:
    """A proxy that compresses a reply marks its ETag as weak."""
    if if_match in (None, "*"):
        return None
    if not (match := re.fullmatch(r'(?:W/)?"?([0-9]{1,9})"?', if_match)):
        raise Refusal(400, "'If-Match' is the number of a revision in quotes, as the ETag gives it.", field="If-Match")
    return int(match[1])


Edited: TypeAlias = Annotated[int | None, Depends(_edited)]


class RevisionEntry(BaseModel):
    revision: int
    name: str
    created: str = Field(examples=["2025-03-01T12:00:00.000+00:00"])


class StudyEntry(RevisionEntry):
    id: str
    updated: str


class StudyReply(StudyEntry):
    study: dict[str, Any] = Field(description="The study file as JSON, with no default filled in.", examples=[_EXAMPLE])
    files: list[StoredFile]
    problem: Problem | None = Field(description="A wrong key or value, or a missing file. The files are not read.")
    links: list[Link]


class Example(BaseModel):
    name: str = Field(examples=["florianopolis"])
    title: str
    note: str | None


class FileEntry(BaseModel):
    """A file of the study, with any keys that its entry in the study would have."""

    model_config = ConfigDict(extra="allow", json_schema_extra={"examples": [{"path": "survey.xyz", "positive": "up"}]})

    path: str


class Inspection(BaseModel):
    """All that `navplan inspect --json` gives. `entry` can be added to the study's `table`."""

    model_config = ConfigDict(extra="allow")

    file: str
    kind: str = Field(examples=["survey"])
    table: str | None = Field(examples=["bathymetry"])
    entry: dict[str, Any] | None


def _reply(revision: Revision, service: Service, base: str, response: Response) -> StudyReply:
    href, problem = f"{base}/studies/{revision.study}", None
    try:
        revision.document.check(revision.folder)
    except Refusal as refused:
        problem = refused.problem
    response.headers["ETag"] = f'"{revision.number}"'
    return StudyReply(
        id=revision.study,
        revision=revision.number,
        name=revision.document.name,
        created=service.workspace.revision(revision.study, 1).created,
        updated=revision.created,
        study=revision.document.data,
        files=[
            StoredFile(
                name=name, size=file.stat().st_size, href=f"{href}/files/{quote(name)}?revision={revision.number}"
            )
            for name, file in revision.files.items()
        ],
        problem=problem,
        links=[
            Link(rel="designs", href=f"{href}/designs", title="POST to design it"),
            Link(rel="self", href=href, title="Its latest revision"),
            Link(rel="version-history", href=f"{href}/revisions", title="Its revisions"),
            Link(rel="enclosure", href=f"{href}/archive", title="For the command line", type=ZIP),
        ],
    )


def _created(document: Document, files: Path, service: Service, base: str, response: Response) -> StudyReply:
    revision = service.workspace.add_study(document, files)
    response.headers["Location"] = f"{base}/studies/{revision.study}"
    return _reply(revision, service, base, response)


def _document(data: Any, folder: Path, draft: bool) -> Document:
    if not isinstance(data, dict):
        raise Refusal(422, "A study is a JSON object, with the keys of the study file.")
    document = Document.from_json(data)
    if not draft:
        document.check(folder, files=False)
    return document


@router.post("/studies", status_code=201, openapi_extra={"requestBody": {"required": True, "content": _ZIP_OR_JSON}})
async def upload_study(
    request: Request, response: Response, service: Served, base: Base, draft: Draft = False
) -> StudyReply:
    """Add a study: as a zip of `study.toml` and its files, which are read on arrival, or as JSON with files to come."""
    with service.workspace.scratch() as folder:
        if request.headers.get("content-type", "").startswith(JSON):
            document = await in_thread(_document, await json_body(request), folder, draft)
        else:
            document = await _unzipped(request, folder, service, draft)
        return await in_thread(_created, document, folder, service, base, response)


async def _unzipped(request: Request, folder: Path, service: Service, draft: bool) -> Document:
    service.check_queue()
    async with request.form(max_files=1) as form:
        if not isinstance(upload := form.get("file"), UploadFile):
            raise Refusal(422, f"'file' is missing. Send a zip in that field, or the study as {JSON}.", field="file")
        with naming_fields(None, folder):
            await in_thread(unpack, upload.file, folder, service.settings)
            document = await in_thread(Document.read, folder)
    with naming_fields(document.data, folder):
        await service.call(tasks.check_upload, folder, document, draft)
    return document


@router.get("/studies")
def list_studies(service: Served) -> list[StudyEntry]:
    """Every study, the latest changed first."""
    return [StudyEntry(**row) for row in service.workspace.studies()]


@router.get("/studies/{study}")
def get_study(
    study: str, response: Response, service: Served, base: Base, revision: RevisionNumber = None
) -> StudyReply:
    """A study as JSON, with its files."""
    return _reply(service.workspace.revision(study, revision), service, base, response)


@router.put("/studies/{study}")
def revise_study(
    study: str,
    data: Annotated[dict[str, Any], WithJsonSchema(_STUDY_SCHEMA), Body(examples=[_EXAMPLE])],
    response: Response,
    service: Served,
    base: Base,
    after: Edited,
    draft: Draft = False,
) -> StudyReply:
    """Save a new revision, with the same files."""
    document = _document(data, service.workspace.revision(study).folder, draft)
    return _reply(service.workspace.revise(study, document, after), service, base, response)


@router.delete("/studies/{study}", status_code=204)
async def delete_study(study: str, service: Served, after: Edited) -> None:
    """Delete a study, with all its revisions and designs."""
    await service.delete_study(service.workspace.latest(study, after).study)


@router.get("/studies/{study}/revisions")
def list_revisions(study: str, service: Served) -> list[RevisionEntry]:
    """Each change of the study or of its files makes one."""
    return [RevisionEntry(**row) for row in service.workspace.revisions(study)]


@router.get("/studies/{study}/archive", **gives(ZIP))
def export_study(study: str, service: Served, revision: RevisionNumber = None) -> FileResponse:
    """A zip of `study.toml` and its files, which the command line runs as it is."""
    found = service.workspace.revision(study, revision)
    return zip_reply({STUDY: found.document.toml, **found.files}, f"study-{found.number}.zip", service)


def _file_name(name: str) -> str:
    inner = inner_name(name)
    if inner is None:
        raise Refusal(422, "A file's name is a plain path within the study, such as surveys/2024.tif.", field="name")
    if inner.split("/")[0].lower() == STUDY:
        raise Refusal(422, f"{STUDY} is the study itself. Send it in a zip, or as JSON.", field="name")
    return inner


@router.put(
    "/studies/{study}/files/{name:path}",
    openapi_extra={"requestBody": {"required": True, "content": {BYTES: {"schema": _BINARY}}}},
)
async def upload_file(
    study: str, name: str, request: Request, response: Response, service: Served, base: Base, after: Edited
) -> StudyReply:
    """Add or replace one of a study's files, in a new revision. The body is the file itself."""
    name = _file_name(name)
    service.workspace.latest(study, after)
    service.check_queue()
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise Refusal(415, "Send the file itself as the body, not in a form.", field="Content-Type")
    with service.workspace.scratch() as folder, naming_fields(None, folder):
        file = folder / Path(name).name
        with file.open("wb") as content:
            async for chunk in request.stream():
                await in_thread(content.write, chunk)
        await service.call(screen_file, file, name)
        revision = await in_thread(service.workspace.change_file, study, name, file, after)
    return await in_thread(_reply, revision, service, base, response)


@router.get("/studies/{study}/files/{name:path}", **gives(BYTES))
def get_study_file(study: str, name: str, service: Served, revision: RevisionNumber = None) -> FileResponse:
    """One of a study's files, as it was uploaded."""
    file = service.workspace.revision(study, revision).files.get(inner_name(name) or "")
    if file is None:
        raise Refusal(404, "The study has no such file.", field="name")
    return FileResponse(file, media_type=BYTES, filename=file.name)


@router.delete("/studies/{study}/files/{name:path}")
def delete_study_file(
    study: str, name: str, response: Response, service: Served, base: Base, after: Edited
) -> StudyReply:
    """Leave a file out of a new revision."""
    return _reply(service.workspace.change_file(study, _file_name(name), None, after), service, base, response)


@router.post("/studies/{study}/inspections")
async def inspect_study_file(study: str, entry: FileEntry, service: Served) -> Inspection:
    """Say how one of a study's files is read."""
    given = without_nulls(entry.model_dump())
    return Inspection(**await service.on_study(study, tasks.inspect, given, sent=given))


@router.get("/examples")
def list_examples() -> list[Example]:
    """The bundled studies."""
    found = {file.parent.name: tomllib.loads(file.read_text("utf-8")) for file in sorted(EXAMPLES.glob(f"*/{STUDY}"))}
    return [Example(name=name, title=data["name"], note=data.get("note")) for name, data in found.items()]


@router.post("/examples/{name}", status_code=201)
def open_example(name: str, response: Response, service: Served, base: Base) -> StudyReply:
    """Add a copy of a bundled study."""
    known = [example.name for example in list_examples()]
    if name not in known:
        raise Refusal(404, f"There is no such example. {suggest(name, known)}", field="name")
    with service.workspace.scratch() as folder:
        copy_example(name, folder)
        return _created(Document.read(folder), folder, service, base, response)
