"""The HTTP service, on scratch files of our own."""

import io
import json
import socket
import stat
import subprocess
import sys
import time
import zipfile

import httpx
import pytest
from fastapi.testclient import TestClient

import navplan
from navplan.exports.document import to_document
from navplan_api.http import server, uploads
from studies import route, save, study


@pytest.fixture
def client(tmp_path):
    with TestClient(server.create_app(tmp_path / "workspace"), base_url="http://127.0.0.1/api/v1") as client:
        yield client


def zipped(folder, data, *extras, prefix=""):
    save(folder, data, cell=50)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in ("study.toml", "bed.tif"):
            archive.write(folder / name, prefix + name)
        for name, text in extras:
            archive.writestr(name, text)
    return {"file": ("study.zip", content.getvalue())}


def finished(client, design):
    for _ in range(900):
        reply = client.get(f"/designs/{design}").json()
        if reply["status"] in ("done", "failed"):
            return reply
        time.sleep(0.1)
    raise TimeoutError


def test_upload_design_and_fetch(client, tmp_path):
    uploaded = client.post("/studies", files=zipped(tmp_path, study(route(depth=12.5)), prefix="Projeto Baía/"))
    started = client.post(f"/studies/{uploaded.json()['id']}/designs")
    assert (uploaded.status_code, started.status_code) == (201, 202)
    design = started.json()["id"]
    reply = finished(client, design)
    assert (reply["status"], reply["progress"], reply["findings"][0]["code"]) == ("done", 1, "too_shallow")
    assert all(client.get(link["href"]).status_code == 200 for link in reply["links"])

    layer = client.get(f"/designs/{design}/collections/channel/items")
    assert (layer.headers["content-type"], layer.json()["features"][0]["properties"]["depth_m"]) == (
        "application/geo+json",
        12.5,
    )
    local = json.loads(json.dumps(to_document(navplan.design(navplan.load_study(tmp_path)))))
    assert client.get(f"/designs/{design}/files/design.json").json() == local
    for missing in (f"{design}/collections/nope/items", f"{design}/files/..%2Frun.json", "0" * 32, "nope"):
        assert client.get(f"/designs/{missing}").status_code == 404


def link():
    member = zipfile.ZipInfo("link.tif")
    member.external_attr = stat.S_IFLNK << 16
    return member, "../bed.tif"


@pytest.mark.parametrize(
    ("path", "extra", "message"),
    [
        ("../../../bed.tif", (), "outside the upload"),
        ("{folder}/bed.tif", (), "outside the upload"),
        ("bed.tif", [("../escape.txt", "x")], "leaves the zip"),
        ("link.tif", [link()], "a link"),
        ("bed.tif", [("bed.tif.msk", "<VRTDataset/>")], "it is a VRT"),
        ("absent.tif", (), "study.toml, bathymetry[1].path: there is no file"),
    ],
)
def test_a_bad_upload_is_refused_on_arrival_and_nothing_is_kept(client, tmp_path, path, extra, message):
    data = study(bathymetry=[{"path": path.format(folder=tmp_path), "positive": "down"}])
    reply = client.post("/studies", files=zipped(tmp_path, data, *extra))
    assert (reply.status_code, reply.headers["content-type"]) == (422, "application/problem+json")
    assert message in reply.json()["detail"]
    assert "workspace" not in reply.text
    assert list((tmp_path / "workspace" / "studies").iterdir()) == []


def test_uploads_that_are_no_study_or_too_big(client, tmp_path, monkeypatch):
    assert "not a zip" in client.post("/studies", files={"file": ("a.zip", b"text")}).json()["detail"]
    assert "'file'" in client.post("/studies").json()["detail"]
    monkeypatch.setattr(uploads, "MOST_UNZIPPED_BYTES", 1000)
    assert "more than" in client.post("/studies", files=zipped(tmp_path, study())).json()["detail"]
    monkeypatch.setattr(server, "MOST_UPLOAD_BYTES", 1000)
    assert client.post("/studies", files=zipped(tmp_path, study())).status_code == 413


@pytest.mark.parametrize("header", [{"Host": "elsewhere.example"}, {"Origin": "http://elsewhere.example"}])
def test_another_site_cannot_drive_the_service(client, header):
    assert client.post("/studies", headers=header).status_code == 403


def test_a_run_that_fails_or_is_interrupted_says_so(client, tmp_path):
    data = study(route(depth=1), levels={"adverse": 2})
    key = client.post("/studies", files=zipped(tmp_path, data)).json()["id"]
    reply = finished(client, client.post(f"/studies/{key}/designs").json()["id"])
    assert (reply["status"], "leaves no water" in reply["error"]) == ("failed", True)
    assert client.get(f"/designs/{reply['id']}/files/map.html").status_code == 404

    record = tmp_path / "workspace" / "designs" / reply["id"] / "run.json"
    record.write_text(json.dumps({"id": reply["id"], "study": key, "status": "running"}))
    with TestClient(server.create_app(tmp_path / "workspace"), base_url="http://localhost/api/v1") as restarted:
        assert "stopped during" in restarted.get(f"/designs/{reply['id']}").json()["error"]


def test_serve_listens_on_loopback(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [
            sys.executable,
            "-m",
            "navplan_api",
            "serve",
            "--port",
            str(port),
            "--workspace",
            str(tmp_path / "w"),
        ]
        refused = subprocess.run(command, capture_output=True, text=True)
    assert (refused.returncode, "--port" in refused.stderr) == (2, True)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as service:
        try:
            assert f"http://127.0.0.1:{port}" in service.stdout.readline()
            with httpx.Client(base_url=f"http://127.0.0.1:{port}/api/v1", trust_env=False, timeout=60) as client:
                key = client.post("/studies", files=zipped(tmp_path, study())).json()["id"]
                assert finished(client, client.post(f"/studies/{key}/designs").json()["id"])["status"] == "done"
        finally:
            service.terminate()
