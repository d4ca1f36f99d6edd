"""The application, and running it."""

import logging
import os
import socket
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path

import uvicorn
from fastapi import Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from navplan.errors import InputError
from navplan_api.http import views
from navplan_api.http.guards import Guard, is_loopback
from navplan_api.http.openapi import definition
from navplan_api.http.problems import explain, explain_full_disk
from navplan_api.http.routes import ROUTERS, features
from navplan_api.http.routes.common import refuse_unread, screen_body
from navplan_api.http.service import VERSION, Service
from navplan_api.http.settings import API, MB, Settings

_COMMAND = "navplan serve"
_SHORTEST_TOKEN = 16
_DESCRIPTION = "Add a study, design it, and fetch the results. Each design is also an OGC API - Features service."


def create_app(settings: Settings) -> FastAPI:
    service = Service(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        service.resume()
        yield
        await service.close()

    app: FastAPI = FastAPIOffline(
        title="navplan",
        version=VERSION,
        description=_DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        dependencies=[Depends(screen_body)],
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    app.openapi = partial(definition, app, settings)  # type: ignore[method-assign]
    for router in ROUTERS:
        strict = [] if router is features.router else [Depends(refuse_unread)]  # The standard has its own rule.
        app.include_router(router, prefix=API, dependencies=strict)
    app.include_router(views.router)
    app.include_router(views.pages)
    app.add_middleware(Guard, settings)
    for kind in (InputError, RequestValidationError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, explain)
    for kind in (OSError, sqlite3.Error):
        app.add_exception_handler(kind, explain_full_disk)
    return app


def run(settings: Settings, host: str, port: int) -> None:
    check_exposure(host, settings.token)
    with _listen(host, port) as listener:
        app = create_app(settings)
        _keep_logs(settings.workspace)
        app.state.service.workers.warm()
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        try:
            print(f"navplan is at {address} and its API at {address}/docs. Stop it with Ctrl+C.", flush=True)
            uvicorn.Server(uvicorn.Config(app, log_config=None, timeout_graceful_shutdown=3)).run([listener])
        except KeyboardInterrupt:  # uvicorn raises it again once it has stopped.
            pass
        finally:
            app.state.service.workers.close()


def check_exposure(host: str, token: str | None) -> None:
    remedy = f"Set NAVPLAN_TOKEN to a secret of at least {_SHORTEST_TOKEN} plain letters and digits."
    if token is None and not is_loopback(host):
        raise InputError(_COMMAND, "--host", f"other machines could reach '{host}', and there is no token", remedy)
    if token is not None and (len(token) < _SHORTEST_TOKEN or not all("!" <= sign <= "~" for sign in token)):
        raise InputError(_COMMAND, "", "the token is too short, or holds a space or an accent", remedy)


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        found = f"port {port} of {host} cannot be used ({cause})"
        raise InputError(_COMMAND, "", found, "Choose another with --port or --host.") from error
    # Its connections inherit this. Without it, a small reply waits 40 ms for the client to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _keep_logs(workspace: Path) -> None:
    """Every request goes to the file; the terminal shows only jobs and faults."""
    file = RotatingFileHandler(workspace / "service.log", maxBytes=10 * MB, backupCount=3, encoding="utf-8")
    terminal = logging.StreamHandler()
    terminal.addFilter(lambda record: record.name == "navplan" or record.levelno >= logging.WARNING)
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", handlers=[file, terminal])
    logging.raiseExceptions = False  # On a full disk, each line that is lost would print a traceback.
    for name in ("navplan", "uvicorn"):
        logging.getLogger(name).setLevel(logging.INFO)
