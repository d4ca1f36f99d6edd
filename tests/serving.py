"""A service to test: in this process, or as the real command on a free loopback port."""

import io
import os
import re
import subprocess
import sys
import zipfile
from contextlib import contextmanager

import httpx
from fastapi.testclient import TestClient

from navplan_api.http.server import create_app
from navplan_api.http.settings import Settings
from studies import save

API = "/api/v1"


def in_process(workspace, **settings):
    return TestClient(create_app(Settings(workspace, **settings)), base_url=f"http://127.0.0.1{API}")


def command(workspace, *flags):
    return [sys.executable, "-m", "navplan_api", "serve", "--workspace", str(workspace), *flags]


def environment(token=""):
    return os.environ | {"NAVPLAN_TOKEN": token}


@contextmanager
def served(workspace, *flags, token=""):
    """A client, and the server's process."""
    arguments = command(workspace, "--port", "0", *flags)
    quiet = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(arguments, env=environment(token), **quiet) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
            with httpx.Client(base_url=address + API, trust_env=False, timeout=300) as client:
                yield client, process
        finally:
            process.terminate()


def zip_of(*members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members:
            archive.writestr(name, data)
    return content.getvalue()


def zipped(folder, data, *extras, prefix=""):
    """The `files` of a request that uploads a study on a flat bed."""
    save(folder, data, cell=50)
    own = [(prefix + name, (folder / name).read_bytes()) for name in ("study.toml", "bed.tif")]
    return {"file": ("study.zip", zip_of(*own, *extras))}


def accepted(reply):
    assert reply.is_success, reply.text
    return reply.json()


def refused(reply, status):
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json"), reply.text
    assert reply.json()["status"] == status
    return reply.json()


def finished(client, job, kind="designs"):
    for _ in range(10):
        reply = accepted(client.get(f"/{kind}/{job}", params={"wait": 60}))
        if reply["status"] in ("done", "failed"):
            return reply
    raise TimeoutError


def designed(client, study, **parameters):
    return finished(client, accepted(client.post(f"/studies/{study}/designs", params=parameters))["id"])
