"""The application: its guards, its errors, and running it on loopback."""

import os
import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from http import HTTPStatus
from importlib.metadata import version
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from navplan.errors import InputError
from navplan_api.http.routes import router
from navplan_api.http.workspace import NotFound, Workspace

LOOPBACK = "127.0.0.1"
MOST_UPLOAD_BYTES = 2 * 2**30
_OWN_NAMES = (LOOPBACK, "localhost")


def create_app(folder: Path) -> FastAPI:
    workspace = Workspace(folder)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        workspace.close()

    app: FastAPI = FastAPIOffline(title="navplan", version=version("navplan"), lifespan=lifespan, redoc_url=None)
    app.state.workspace = workspace
    app.include_router(router)
    app.get("/", include_in_schema=False)(lambda: RedirectResponse("/docs"))
    app.middleware("http")(_guard)
    for kind in (InputError, NotFound, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, _explain)
    return app


async def _guard(request: Request, carry_on: Callable[[Request], Awaitable[Response]]) -> Response:
    """A web page from elsewhere can reach loopback through the user's browser; its Host or Origin gives it away."""
    host = request.headers.get("host", "")
    if host.rsplit(":", 1)[0] not in _OWN_NAMES or request.headers.get("origin", f"http://{host}") != f"http://{host}":
        return _problem(403, "This service answers only programs and pages of its own machine.")
    length = request.headers.get("content-length", "")
    if length.isdigit() and int(length) > MOST_UPLOAD_BYTES:
        return _problem(413, f"An upload may have at most {MOST_UPLOAD_BYTES // 2**30} GB. Use the command line.")
    return await carry_on(request)


def _explain(_: Request, error: Exception) -> Response:
    match error:
        case InputError():
            return _problem(422, str(error), file=error.file, place=error.place, remedy=error.remedy)
        case RequestValidationError():
            first = error.errors()[0]
            return _problem(422, f"'{first['loc'][-1]}' in the {first['loc'][0]}: {first['msg']}.")
        case NotFound():
            return _problem(404, str(error))
        case HTTPException():
            response = _problem(error.status_code, error.detail)
            response.headers.update(error.headers or {})
            return response
    return _problem(500, "navplan failed. The service's log has the cause.")


def _problem(status: int, detail: str, **more: str) -> Response:
    """By RFC 9457."""
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail, **more}
    return JSONResponse(body, status, media_type="application/problem+json")


def serve_on_loopback(folder: Path, port: int) -> None:
    # Bound first: a second service must fail before it marks the first one's runs as interrupted.
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        found = f"port {port} cannot be used ({os.strerror(error.errno or 0)})"
        raise InputError("navplan serve", "", found, "Choose another with --port.") from error
    with listener:
        app = create_app(folder)
        print(f"navplan is at http://{LOOPBACK}:{port}/docs. Stop it with Ctrl+C.", flush=True)
        uvicorn.Server(uvicorn.Config(app)).run([listener])
