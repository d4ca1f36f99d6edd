"""Each guard of the service, on scratch files of our own and on loopback alone."""

import base64
import io
import socket
import stat
import subprocess
import zipfile

import h5py
import numpy as np
import pytest

import navplan
from navplan.study.schema import Study
from navplan_api.http import server
from navplan_api.http.settings import Settings
from serving import accepted, command, environment, in_process, refused, zip_of, zipped
from studies import route, study, write_grid

TOKEN = "a-token-for-this-test"
VRT = "<VRTDataset><VRTRasterBand><SimpleSource><SourceFilename>../a.tif</SourceFilename></SimpleSource>"


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return tmp_path_factory.mktemp("workspace")


@pytest.fixture(scope="module")
def client(workspace):
    with in_process(workspace, workers=1) as client:
        yield client


@pytest.fixture(scope="module")
def draft(client):
    return accepted(client.post("/studies?draft=true", json={}))["id"]


def assert_refused_and_not_kept(client, workspace, files, message):
    before = set(workspace.glob("studies/*"))
    problem = refused(client.post("/studies", files=files), 422)
    assert message in problem["detail"]
    assert str(workspace) not in str(problem)
    assert (set(workspace.glob("studies/*")), list(workspace.glob(".scratch/*"))) == (before, [])


def link():
    member = zipfile.ZipInfo("link.tif")
    member.external_attr = stat.S_IFLNK << 16
    return member, "../bed.tif"


@pytest.mark.parametrize(
    "path",
    [
        "../../../bed.tif",
        "..\\bed.tif",
        "{folder}/bed.tif",
        "C:bed.tif",
        "file://{folder}/bed.tif",
        "/vsizip/{folder}/a.zip/bed.tif",
        "zip://a.zip!bed.tif",
        'NETCDF:"bed.tif":z',
    ],
)
def test_a_study_names_nothing_outside_its_upload(client, workspace, tmp_path, path):
    data = study(bathymetry=[{"path": path.format(folder=tmp_path), "positive": "down"}])
    assert_refused_and_not_kept(client, workspace, zipped(tmp_path, data), "outside the upload")
    assert refused(client.post("/studies", json=data), 422)["field"] == "/bathymetry/0/path"
    key = accepted(client.post("/studies?draft=true", json=data))["id"]
    refused(client.post(f"/studies/{key}/designs"), 422)
    assert refused(client.post(f"/studies/{key}/inspections", json=data["bathymetry"][0]), 422)["field"] == "/path"


OUTSIDE = {"path": "../outside.csv"}


@pytest.mark.parametrize(
    ("tables", "field"),
    [
        ({"land": "../outside.csv"}, "/land"),
        ({"routes": [route(limits="../outside.csv")]}, "/routes/0/limits"),
        ({"weather": {"wind": "../outside.csv"}}, "/control_points/0/wind"),
        ({"tide": OUTSIDE}, "/tide/path"),
        ({"alignment": {"no_go": [OUTSIDE]}}, "/alignment/no_go/0/path"),
    ],
)
def test_so_it_is_wherever_the_path_stands(client, tables, field):
    problem = refused(client.post("/studies", json=study(**tables)), 422)
    assert ("outside the upload" in problem["detail"], problem["field"]) == (True, field)


def test_every_key_that_names_a_file_is_called_path():
    """The check on arrival finds files by that key. Any other free text in a study must be known to be no file."""
    no_files = {"layer", "crs", "columns", "catalogue", "mark", "drop"}
    schema = Study.model_json_schema()

    def is_free_text(value):
        inner = [*value.get("anyOf", []), *filter(None, [value.get("items"), value.get("additionalProperties")])]
        bounded = {"enum", "const", "maxLength", "format", "pattern"} & set(value)
        return (value.get("type") == "string" and not bounded) or any(map(is_free_text, inner))

    tables = [schema, *schema["$defs"].values()]
    keys = {key for table in tables for key, value in table.get("properties", {}).items() if is_free_text(value)}
    assert keys - no_files == {"path"}


def test_a_path_inside_a_point_layer_is_confined_too(client, workspace, tmp_path):
    (tmp_path / "wind.csv").write_text("a scratch file outside the upload")
    points = ("points.csv", f"name,x,y,wind\nP1,740000,6940500,{tmp_path}/wind.csv\n")
    data = study(control_points=[{"path": "points.csv"}])
    assert_refused_and_not_kept(client, workspace, zipped(tmp_path, data, points), "outside the upload")


@pytest.mark.parametrize("crs", ["+init={folder}/own:1", "+proj=utm +zone=22 +south +nadgrids={folder}/shift.gsb"])
def test_a_crs_names_no_file(client, workspace, tmp_path, crs):
    data = study(route(crs=crs.format(folder=tmp_path)))
    assert_refused_and_not_kept(client, workspace, zipped(tmp_path, data), "may name a file")
    assert refused(client.post("/studies", json=data), 422)["field"] == "/routes/0/crs"


@pytest.mark.parametrize(
    ("member", "message"),
    [
        (("../escape.txt", "x"), "leaves the zip"),
        (("/escape.txt", "x"), "leaves the zip"),
        (("a\\..\\..\\escape.txt", "x"), "leaves the zip"),
        (("./bed.tif", "x"), "a duplicate"),
        (("NUL.txt", "x"), "Windows cannot hold"),
        (link(), "a link"),
        (("bed.tif/inner.txt", "x"), "cannot be unpacked"),
        (("bed.tif.msk", VRT), "it is a VRT"),
    ],
)
def test_a_zip_holds_only_plain_files(client, workspace, tmp_path, member, message):
    assert_refused_and_not_kept(client, workspace, zipped(tmp_path, study(), member), message)


def hdf5(kind):
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        group = file.create_group("inner")
        if kind == "link":
            group["z"] = h5py.ExternalLink("../other.h5", "/z")
        elif kind == "storage":
            group.create_dataset("z", (4,), "u1", external=[("../other.bin", 0, 4)])
        elif kind == "virtual":
            layout = h5py.VirtualLayout((4,), "u1")
            layout[:] = h5py.VirtualSource("../other.h5", "z", (4,))
            group.create_virtual_dataset("z", layout)
        else:
            group["z"] = np.zeros(4)
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        *((f"a.{suffix}", VRT, "it is a VRT") for suffix in ("tif", "geojson", "gpkg", "shp", "tif.ovr")),
        ("a.shp", " " * 5000 + "<ogrvrtdatasource/>", "it is a VRT"),
        ("a.zip", zip_of(("a.shp", "<OGRVRTDataSource/>")), "it is a VRT"),
        ("a.zip", zip_of(("../a.shp", "x")), "leaves the zip"),
        ("a.kmz", zip_of(link()), "a link"),
        ("a.tif.MSK", "DatasetHeader Begin\nDataFile = ../other.bin", "not a TIFF"),
        ("a.aux", "EHFA_HEADER_TAG", "not a TIFF"),
        ("a.tif.aux.xml", '<PAMDataset><MDI key="OVERVIEW_FILE">../other.tif</MDI></PAMDataset>', "other files"),
        ("a.tif.aux.xml", '<PAMDataset><MDI key="&#79;VERVIEW_FILE">../other.tif</MDI></PAMDataset>', "escapes"),
        ("a.prj", 'PROJCS["a",EXTENSION["PROJ4","+proj=utm +nadgrids=../shift.gsb"]]', "other files"),
        *((f"{kind}.nc", hdf5(kind), "lies in other files") for kind in ("link", "storage", "virtual")),
    ],
    ids=lambda value: value[:16] if isinstance(value, str) else "",
)
def test_a_file_that_would_open_another_is_refused(client, draft, name, content, message):
    problem = refused(client.put(f"/studies/{draft}/files/{name}", content=content), 422)
    assert message in problem["detail"]
    assert problem["file"].startswith(name)
    assert client.get(f"/studies/{draft}").json()["files"] == []


def test_honest_sidecars_and_real_files_are_let_in(client, samples, tmp_path):
    key = accepted(client.post("/studies?draft=true", json={}))["id"]
    files = {file.name: file.read_bytes() for file in samples.rglob("*.*") if file.is_file() and file.suffix != ".toml"}
    files |= {
        "a.xyz": "# source file = C:\\surveys\\2024.raw\n740000 6940000 10\n",
        "own.h5": hdf5("own"),
        "a.tif.ovr": write_grid(tmp_path / "a.tif", 1, cell=500).read_bytes(),
        "a.tif.aux.xml": '<PAMDataset><MDI key="STATISTICS_MEAN">1</MDI></PAMDataset>',
    }
    for name, content in files.items():
        accepted(client.put(f"/studies/{key}/files/{name}", content=content))


@pytest.mark.parametrize("name", ["..%2Fa.tif", "%2Fa.tif", "a%5C..%5C..%5Cb", "a%00", "a" * 300, "Study.toml"])
def test_a_file_is_stored_only_within_its_study(client, draft, name):
    assert refused(client.put(f"/studies/{draft}/files/{name}", content=b"x"), 422)["field"] == "name"
    refused(client.get(f"/studies/{draft}/files/{name}"), 404)


def test_uploads_that_are_no_study(client, workspace, tmp_path):
    assert_refused_and_not_kept(client, workspace, {"file": ("a.zip", b"text")}, "not a zip")
    assert_refused_and_not_kept(client, workspace, {"file": ("a.zip", zip_of(("a.txt", "x")))}, "no files named")
    assert_refused_and_not_kept(client, workspace, None, "'file' is missing")
    absent = zipped(tmp_path, study(bathymetry=[{"path": "absent.tif"}]))
    assert_refused_and_not_kept(client, workspace, absent, "study.toml, bathymetry[1].path: there is no file")


def test_limits_on_size(tmp_path):
    limits = {"upload_bytes": 20_000, "json_bytes": 100, "study_bytes": 30_000, "study_files": 3}
    with in_process(tmp_path / "workspace", workers=1, **limits) as client:
        key = accepted(client.post("/studies?draft=true", json={}))["id"]
        refused(client.put(f"/studies/{key}?draft=true", json={"name": "a" * 100}), 413)
        refused(client.put(f"/studies/{key}/files/a", content=bytes(20_001)), 413)
        refused(client.put(f"/studies/{key}/files/a", content=iter([bytes(20_000), b"x"])), 413)
        refused(client.post("/studies", files={"file": bytes(20_001)}), 413)
        for members in ([("study.toml", bytes(30_001))], [(name, "") for name in "abcd"]):
            assert "unzipped" in refused(client.post("/studies", files={"file": zip_of(*members)}), 413)["detail"]
        accepted(client.put(f"/studies/{key}/files/a", content=bytes(20_000)))
        refused(client.put(f"/studies/{key}/files/b", content=bytes(10_001)), 413)
        assert [file["name"] for file in client.get(f"/studies/{key}").json()["files"]] == ["a"]


@pytest.mark.parametrize(
    "header",
    [
        {"Host": "elsewhere.example"},
        {"Host": "localhost.elsewhere.example:8000"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_another_site_cannot_drive_the_service(client, header):
    for method in ("GET", "POST"):
        assert refused(client.request(method, "/studies", headers=header), 403)["field"] in header


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_its_own_page_can(client, host):
    accepted(
        client.get("/studies", headers={"Host": host, "Origin": f"http://{host}", "Sec-Fetch-Site": "same-origin"})
    )


@pytest.mark.parametrize(
    ("host", "token", "message"),
    [
        *((host, None, "there is no token") for host in ("0.0.0.0", "::", "", "192.0.2.1", "elsewhere.example")),
        ("0.0.0.0", "short", "too short"),
    ],
)
def test_it_will_not_start_beyond_loopback_without_a_token(tmp_path, monkeypatch, host, token, message):
    monkeypatch.setattr(server, "_listen", lambda *_: pytest.fail("it went on to listen"))
    with pytest.raises(navplan.InputError, match=message):
        server.run(Settings(tmp_path / "workspace", token), host, 0)
    assert not (tmp_path / "workspace").exists()
    server.check_exposure(host, TOKEN)


def test_with_a_token_every_data_route_needs_it(tmp_path):
    with in_process(tmp_path, token=TOKEN) as client:
        definition = accepted(client.get("http://127.0.0.1/openapi.json"))
        routes = [(method, path) for path, methods in definition["paths"].items() for method in methods]
        routes += [("get", "/api/v1/designs/a/view")]
        let_in = [path for method, path in routes if client.request(method, f"http://a{path}").status_code != 401]
        assert (len(routes) > 30, let_in) == (True, ["/api/v1/health"])

        def basic(password):
            return "Basic " + base64.b64encode(f"anyone:{password}".encode()).decode()

        for wrong in (f"Bearer {TOKEN}x", "Bearer", f"Other {TOKEN}", basic("x"), "Basic ?=a", b"Bearer \xe9"):
            assert "Bearer" in client.get("/studies", headers={"Authorization": wrong}).headers["WWW-Authenticate"]
        for right in (f"Bearer {TOKEN}", basic(TOKEN)):
            accepted(client.get("/studies", headers={"Authorization": right, "Host": "office.example"}))
        refused(client.get("/studies", headers={"Authorization": right, "Origin": "http://elsewhere.example"}), 403)


def test_a_port_in_use_is_refused_plainly(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        arguments = command(tmp_path, "--port", str(taken.getsockname()[1]))
        run = subprocess.run(arguments, env=environment(), capture_output=True, text=True)
    assert (run.returncode, "--port" in run.stderr, "Traceback" in run.stderr) == (2, True, False)
