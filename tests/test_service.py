"""The HTTP service as a program uses it."""

import io
import json
import subprocess
import sys
import zipfile

import pytest

from navplan.study.catalogue import look_up, typical_ships
from serving import accepted, designed, finished, in_process, refused, zipped
from studies import at, route, study, write_grid


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return tmp_path_factory.mktemp("workspace")


@pytest.fixture(scope="module")
def client(workspace):
    with in_process(workspace) as client:
        yield client


@pytest.fixture(scope="module")
def bed(tmp_path_factory):
    return write_grid(tmp_path_factory.mktemp("bed") / "bed.tif", 10.0, cell=50).read_bytes()


@pytest.fixture
def key(client, bed):
    """A study sent as JSON, and then its file."""
    key = accepted(client.post("/studies", json=study(route(depth=12.5))))["id"]
    accepted(client.put(f"/studies/{key}/files/bed.tif", content=bed))
    return key


def test_upload_design_and_fetch(client, tmp_path):
    uploaded = client.post("/studies", files=zipped(tmp_path, study(route(depth=12.5)), prefix="Projeto Baía/"))
    started = client.post(f"/studies/{uploaded.json()['id']}/designs")
    assert (uploaded.status_code, started.status_code) == (201, 202)
    design = started.json()["id"]
    reply = finished(client, design)
    assert (reply["status"], reply["progress"], reply["findings"][0]["code"]) == ("done", 1, "too_shallow")
    assert {"report.pdf", "design.gpkg", "channel"} <= {link["title"] for link in reply["links"]}
    assert all(client.get(link["href"]).status_code == 200 for link in reply["links"])
    assert reply["findings"] == client.get(f"/designs/{design}/files/design.json").json()["findings"]

    layer = client.get(f"/designs/{design}/collections/channel/items")
    assert layer.headers["content-type"] == "application/geo+json"
    assert layer.json()["features"][0]["properties"]["depth_m"] == 12.5
    archive = zipfile.ZipFile(io.BytesIO(client.get(f"/designs/{design}/archive").content))
    listed = accepted(client.get(f"/designs/{design}/files"))
    assert {item.filename: item.file_size for item in archive.infolist()} == {f["name"]: f["size"] for f in listed}
    for missing in (f"{design}/collections/nope/items", f"{design}/files/..%2F..%2F..%2Fnavplan.sqlite", "0" * 32):
        refused(client.get(f"/designs/{missing}"), 404)


def test_the_command_line_gives_the_same_design_json_from_the_exported_zip(client, key, tmp_path):
    design = designed(client, key, quick=True, lang="pt")["id"]
    zipfile.ZipFile(io.BytesIO(client.get(f"/studies/{key}/archive").content)).extractall(tmp_path)
    command = ["design", "study.toml", "--out", "out", "--lang", "pt", "--no-report"]
    subprocess.run([sys.executable, "-m", "navplan_api", *command], cwd=tmp_path, check=True, capture_output=True)
    assert client.get(f"/designs/{design}/files/design.json").content == (tmp_path / "out/design.json").read_bytes()


def test_a_quick_design_writes_its_other_files_when_they_are_asked_for(client, key):
    reply = designed(client, key, quick=True)
    design = reply["id"]
    assert [link["title"] for link in reply["links"] if link["rel"] == "enclosure"] == ["design.json"]
    first = client.get(f"/designs/{design}/files/design.json").content
    # The study moves on, and the design keeps to its own revision.
    accepted(client.put(f"/studies/{key}", json=study(route(depth=15))))
    accepted(client.delete(f"/studies/{key}/files/bed.tif"))
    assert client.get(f"/designs/{design}/files/design.gpkg").content.startswith(b"SQLite format 3")
    assert client.get(f"/designs/{design}/files/design.json").content == first
    assert client.get(f"/designs/{design}/view").is_success
    english, portuguese = (client.get(f"/designs/{design}?lang={lang}").json()["findings"] for lang in ("en", "pt"))
    assert english[0]["message"] != portuguese[0]["message"]
    links = {link["title"]: link["href"] for link in client.get(f"/designs/{design}?lang=pt").json()["links"]}
    assert client.get(links["design.json"]).json()["findings"] == portuguese


def test_a_draft_gets_its_files_before_its_route(client, bed):
    assert "missing" in refused(client.post("/studies", json={"name": "Baía"}), 422)["detail"]
    draft = accepted(client.post("/studies?draft=true", json={"name": "Baía", "note": None}))
    key = draft["id"]
    assert (draft["study"], draft["problem"]["field"]) == ({"name": "Baía"}, "/routes")
    refused(client.post(f"/studies/{key}/designs"), 422)

    files = accepted(client.put(f"/studies/{key}/files/levantamento/Baía %231.tif", content=bed))["files"]
    assert client.get(files[0]["href"]).content == bed
    entry = {"path": "levantamento/Baía #1.tif"}
    assert refused(client.post(f"/studies/{key}/inspections", json=entry), 422)["field"] == "/positive"
    read = accepted(client.post(f"/studies/{key}/inspections", json=entry | {"positive": "down"}))
    assert (read["max_depth"], read["table"], read["design_crs"]) == (10, "bathymetry", "EPSG:31982")
    assert read["entry"] == entry | {"positive": "down", "unit": "m"}

    half_typed = study(route(waypoints=[at(0, 0), [None, 5]]), bathymetry=[read["entry"]])
    saved = accepted(client.put(f"/studies/{key}?draft=true", json=half_typed))
    assert (saved["study"], saved["problem"]["field"]) == (half_typed, "/routes/0/waypoints/1/0")
    assert accepted(client.put(f"/studies/{key}", json=study(bathymetry=[read["entry"]])))["problem"] is None
    assert designed(client, key, quick=True)["status"] == "done"


def test_revisions_keep_their_own_study_and_files(client, key, bed):
    accepted(client.put(f"/studies/{key}/files/bed.tif", content=b"another"))
    renamed = study(name="Renamed")
    assert accepted(client.put(f"/studies/{key}", json=renamed, headers={"If-Match": '"3"'}))["revision"] == 4
    refused(client.put(f"/studies/{key}", json=study(), headers={"If-Match": '"3"'}), 412)
    assert accepted(client.put(f"/studies/{key}", json=renamed))["revision"] == 4
    assert [entry["name"] for entry in client.get(f"/studies/{key}/revisions").json()] == [*["Test"] * 3, "Renamed"]
    assert client.get(f"/studies/{key}?revision=1").json()["problem"]["field"] == "/bathymetry/0/path"
    assert client.get(f"/studies/{key}/files/bed.tif?revision=2").content == bed
    assert designed(client, key, revision=2, quick=True)["status"] == "done"
    assert refused(client.get(f"/studies/{key}?revision=5"), 404)["field"] == "revision"
    latest = client.get("/studies").json()[0]
    assert (latest["id"], latest["name"], latest["revision"]) == (key, "Renamed", 4)
    assert latest["created"] < latest["updated"]


def test_no_change_is_made_on_top_of_one_that_its_client_has_not_seen(client, key, bed):
    file, old = f"/studies/{key}/files/bed.tif", {"If-Match": '"1"'}
    refused(client.put(file, content=b"another", headers=old), 412)
    refused(client.delete(file, headers=old), 412)
    refused(client.delete(f"/studies/{key}", headers=old), 412)
    assert refused(client.delete(file, headers={"If-Match": "latest"}), 400)["field"] == "If-Match"
    assert "Windows" in refused(client.put(f"/studies/{key}/files/BED.tif", content=bed), 422)["detail"]
    assert client.get(file).content == bed
    assert client.delete(file, headers={"If-Match": 'W/"2"'}).headers["ETag"] == '"3"'


def test_what_a_route_would_not_read_is_refused(client, key):
    assert "Did you mean 'revision'?" in refused(client.post(f"/studies/{key}/designs?revison=1"), 400)["detail"]
    refused(client.post(f"/studies/{key}/designs", json={"revision": 1}), 400)
    refused(client.post(f"/studies/{key}/inspections?revision=1", json={"path": "bed.tif"}), 400)
    assert accepted(client.get(f"/studies/{key}/designs")) == []


def test_a_zip_may_be_a_draft_but_is_still_screened(client, tmp_path):
    wrong = study(route(speed_kn=100))
    refused(client.post("/studies", files=zipped(tmp_path, wrong)), 422)
    draft = accepted(client.post("/studies?draft=true", files=zipped(tmp_path, wrong)))
    assert draft["problem"]["field"] == "/routes/0/speed_kn"
    for name, message in (("b.tif", "VRT"), ("Bed.tif", "duplicate")):
        extra = name, "<VRTDataset/>"
        assert (
            message in refused(client.post("/studies?draft=true", files=zipped(tmp_path, wrong, extra)), 422)["found"]
        )


def test_alternatives_are_labelled_and_deleting_leaves_nothing(client, key, workspace):
    kept, dropped = (designed(client, key, quick=True)["id"] for _ in range(2))
    accepted(client.patch(f"/designs/{kept}", json={"label": " Norte "}))
    assert [(d["id"], d["label"]) for d in client.get(f"/studies/{key}/designs?labelled=true").json()] == [
        (kept, "Norte")
    ]
    assert client.delete(f"/designs/{dropped}").status_code == 204
    assert [design["id"] for design in client.get(f"/studies/{key}/designs").json()] == [kept]

    before = len(list(workspace.glob("studies/*")))
    client.post(f"/studies/{key}/designs")
    assert client.delete(f"/studies/{key}").status_code == 204
    for gone in (f"/studies/{key}", f"/designs/{kept}", f"/designs/{kept}/collections/channel/items"):
        refused(client.get(gone), 404)
    assert len(list(workspace.glob("studies/*"))) == before - 2
    assert not [
        *workspace.glob(f"designs/{kept}"),
        *workspace.glob(f"designs/{dropped}"),
        *workspace.glob(".scratch/*"),
    ]


@pytest.mark.parametrize(
    ("data", "field"),
    [
        (study(route(speed_kn=100)), "/routes/0/speed_kn"),
        (study(route(), route(name="D'Oeste [2]", sped=1)), "/routes/1/sped"),
        (study(route(segments={"1": {"depth": -1}})), "/routes/0/segments/1/depth"),
        (study(route(speed_kn=None)), "/routes/0/speed_kn"),
        (study(vessels={"panamax": "bulk, 80000 DWT", "M/V No. 1": {"type": "raft"}}), "/vessels/M~1V No. 1/type"),
        (study(weather={"wind": {"speed_kn": 900}}), "/control_points/0/wind/speed_kn"),
        (study(crs="EPSG:4326"), "/crs"),
    ],
)
def test_an_error_names_its_field(client, data, field):
    assert refused(client.post("/studies", json=data), 422)["field"] == field


def test_a_run_that_fails_says_why_and_serves_nothing(client, key):
    accepted(client.put(f"/studies/{key}", json=study(bathymetry=[{"path": "bed.tif"}])))
    reply = designed(client, key)
    assert (reply["status"], reply["problem"]["field"]) == ("failed", "/bathymetry/0/positive")
    assert reply["error"].startswith("bed.tif: the sign of its depths is not stated")
    for output in ("files/map.html", "collections", "view", "archive"):
        assert "'failed'" in refused(client.get(f"/designs/{reply['id']}/{output}"), 404)["detail"]


@pytest.mark.parametrize("body", [b"{", b'{"name": NaN}', b'{"name": 1e999}', b'{"name": "\\ud800"}', b"[" * 5000])
def test_a_body_that_is_not_json_is_refused(client, key, body):
    for method, path in (
        ("POST", "/studies?draft=true"),
        ("PUT", f"/studies/{key}?draft=true"),
        ("POST", "/calc/squat"),
    ):
        refused(client.request(method, path, content=body, headers={"Content-Type": "application/json"}), 400)


def test_examples_open_as_studies(client):
    examples = accepted(client.get("/examples"))
    assert "florianopolis" in [example["name"] for example in examples]
    for example in examples:
        opened = accepted(client.post(f"/examples/{example['name']}"))
        assert (opened["name"], opened["problem"]) == (example["title"], None)
    assert "florianopolis" in refused(client.post("/examples/florianopoles"), 404)["detail"]


def test_each_ship_that_is_offered_is_the_one_that_her_name_gives(client):
    """The catalogue has two of 2,800 TEU, 211 and 222 m long."""
    ships = accepted(client.get("/vessels"))
    assert len(ships) == len(typical_ships())
    assert [look_up(f"container, 2800 TEU{length}")["loa"] for length in ("", ", 211 m", " 222m")] == [211, 211, 222]
    values = {"vessel": "container, 2800 TEU, 230 m", "speed_kn": 10, "depth": 18}
    assert "211 or 222 m" in refused(client.post("/calc/squat", json=values), 422)["detail"]
    assert [(ship["loa"], ship["draught"]) for ship in ships] == [
        (named["loa"], named["draught"]) for named in (look_up(ship["name"]) for ship in ships)
    ]


def test_calculators_and_the_catalogue(client):
    ship = next(ship for ship in accepted(client.get("/vessels?type=container")) if ship["sizes"].get("teu") == 8000)
    values = {"vessel": ship["name"], "speed_kn": 10, "depth": 18, "squat": "barrass3"}
    answer = accepted(client.post("/calc/squat?lang=pt", json=values))
    # Barrass in open water: Cb V² / 100.
    assert answer["squat_m"] == pytest.approx(ship["block_coefficient"], abs=1e-6)
    assert f"{answer['squat_m']:.2f}".replace(".", ",") in json.dumps(answer["blocks"])
    assert refused(client.post("/calc/squat", json=values | {"depth": -1}), 422)["field"] == "/depth"
    assert "squat" in refused(client.post("/calc/sqaut", json=values), 404)["detail"]
    schemas = {entry["name"]: entry["schema"] for entry in accepted(client.get("/calc"))}
    assert "speed_kn" in schemas["width"]["required"]
    assert not any('"path"' in json.dumps(schema) for schema in schemas.values())
