"""The routes. Handlers parse and delegate."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response, UploadFile
from fastapi.responses import FileResponse
from pydantic import BaseModel

from navplan_api.http.workspace import NotFound, Run, Workspace
from navplan_maps.text import Language

router = APIRouter(prefix="/api/v1", generate_unique_id_function=lambda route: route.name)

_GEOJSON = "application/geo+json"
_MEDIA_TYPES = {".geojson": _GEOJSON, ".gpkg": "application/geopackage+sqlite3"}


def _workspace(request: Request) -> Workspace:
    workspace: Workspace = request.app.state.workspace
    return workspace


Store = Annotated[Workspace, Depends(_workspace)]


class Link(BaseModel):
    rel: str
    href: str
    title: str


class StudyReply(BaseModel):
    id: str
    name: str
    links: list[Link]


class DesignReply(Run):
    findings: list[dict[str, Any]]
    links: list[Link]


@router.post("/studies", status_code=201)
def upload_study(file: UploadFile, store: Store, request: Request) -> StudyReply:
    """Upload a zip that holds `study.toml` and its files. It is checked on arrival."""
    key, study = store.add_study(file.file)
    start = Link(rel="designs", href=str(request.url_for("start_design", study=key)), title="POST to design it")
    return StudyReply(id=key, name=study.name, links=[start])


@router.post("/studies/{study}/designs", status_code=202)
def start_design(study: str, store: Store, request: Request, response: Response, lang: Language = "en") -> DesignReply:
    """Queue a design run."""
    run = store.start(study, lang)
    response.headers["Location"] = str(request.url_for("get_design", design=run.id))
    return get_design(run.id, store, request)


@router.get("/designs/{design}")
def get_design(design: str, store: Store, request: Request) -> DesignReply:
    """A run's status and progress; once it is done, its findings and links to its layers and files."""
    run = store.run(design)
    done = run.status == "done"
    links = [Link(rel="self", href=str(request.url_for("get_design", design=design)), title="This run")]
    for name, file in store.files(design).items() if done else ():
        if file.suffix == ".geojson":
            href = request.url_for("get_layer", design=design, layer=file.stem)
            links.append(Link(rel="items", href=str(href), title=file.stem))
        else:
            links.append(
                Link(rel="enclosure", href=str(request.url_for("get_file", design=design, name=name)), title=name)
            )
    return DesignReply(**run.model_dump(), findings=store.findings(design) if done else [], links=links)


@router.get("/designs/{design}/collections/{layer}/items", responses={200: {"content": {_GEOJSON: {}}}})
def get_layer(design: str, layer: str, store: Store) -> FileResponse:
    """One layer as GeoJSON, in longitude and latitude."""
    return get_file(design, f"geojson/{layer}.geojson", store)


@router.get("/designs/{design}/files/{name:path}")
def get_file(design: str, name: str, store: Store) -> FileResponse:
    """Any output file, such as `map.html` or `design.gpkg`."""
    files = store.files(design)
    if not files:
        raise NotFound(f"The design has no outputs: it is {store.run(design).status}.")
    if name not in files:
        raise NotFound(f"The design has no such output. It has: {', '.join(files)}.")
    return FileResponse(files[name], media_type=_MEDIA_TYPES.get(files[name].suffix))
