"""The workbench: its page and static files, and the routes that give it views of a study."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, HTTPException
from fastapi.responses import FileResponse
from xstatic.pkg import leaflet

pages = APIRouter(include_in_schema=False)
router = APIRouter(prefix="/api/v1", include_in_schema=False)

_FOLDER = Path(__file__).with_name("workbench")
# Named here, since Windows takes them from its registry, where a script is often plain text.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-cache",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; frame-ancestors 'none'",
}


@cache
def _static_files() -> dict[str, Path]:
    own = {file.relative_to(_FOLDER).as_posix(): file for file in _FOLDER.rglob("*") if file.suffix in _MEDIA_TYPES}
    folder = Path(leaflet.BASE_DIR)
    return own | {"leaflet.js": folder / "leaflet-src.esm.js", "leaflet.css": folder / "leaflet.css"}


@pages.get("/")
def workbench() -> FileResponse:
    return static_file("index.html")


@pages.get("/workbench/{name:path}")
def static_file(name: str) -> FileResponse:
    if (file := _static_files().get(name)) is None:
        raise HTTPException(404, "The workbench has no such file.")
    return FileResponse(file, media_type=_MEDIA_TYPES[file.suffix], headers=_HEADERS)
