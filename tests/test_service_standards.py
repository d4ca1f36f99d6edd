"""The running service, as other people's programs see it: QGIS, a browser and Schemathesis."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import shapely

from serving import accepted, designed, refused, served, zipped
from studies import route, study

NAME = "Baía Sul"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with served(tmp_path_factory.mktemp("workspace"), "--workers", "2", "--max-queue", "1000") as (client, _):
        yield client


@pytest.fixture(scope="module")
def design(client, tmp_path_factory):
    data = study(route((0, -1000), (0, 1000), (1000, 3000), name=NAME))
    key = accepted(client.post("/studies", files=zipped(tmp_path_factory.mktemp("study"), data)))["id"]
    return designed(client, key, quick=True)


def follow(client, page, rel):
    return next((accepted(client.get(link["href"])) for link in page["links"] if link["rel"] == rel), None)


def site(client):
    return str(client.base_url.join("/"))


def test_a_client_finds_every_feature_by_following_links(client, design):
    landing = accepted(client.get(f"/designs/{design['id']}/"))
    assert any(name.endswith("/conf/core") for name in follow(client, landing, "conformance")["conformsTo"])
    assert "paths" in follow(client, landing, "service-desc")
    collections = {item["id"]: item for item in follow(client, landing, "data")["collections"]}
    for name, collection in collections.items():
        stored = client.get(f"/designs/{design['id']}/files/geojson/{name}.geojson").json()["features"]
        assert follow(client, collection, "items")["features"] == stored
    assert "extent" not in collections["basins"]

    whole = follow(client, collections["sections"], "items")
    page, paged = accepted(client.get(f"/designs/{design['id']}/collections/sections/items?limit=7")), []
    while page:
        assert (page["numberMatched"], 0 < page["numberReturned"] <= 7) == (len(whole["features"]), True)
        paged, page = paged + page["features"], follow(client, page, "next")
    assert paged == whole["features"]
    one = accepted(client.get(f"/designs/{design['id']}/collections/sections/items/8"))
    assert one == paged[7] | {"links": one["links"]}


def test_a_box_takes_what_it_touches(client, design):
    items = f"/designs/{design['id']}/collections/channel/items"
    last = shapely.geometry.shape(client.get(items).json()["features"][-1]["geometry"])
    x, y = last.centroid.coords[0]
    west, _, _, north = last.bounds

    def found(*box):
        page = accepted(client.get(items, params={"bbox": ",".join(map(str, box))}))
        return [(item["properties"]["kind"], item["properties"]["segment"]) for item in page["features"]]

    assert found(x, y, x, y) == found(x, y, -9, x + 1e-5, y + 1e-5, 9) == [("straight", 2)]
    assert found(west, north - 1e-4, west + 1e-4, north) == []  # Within its bounds, but clear of the slanting strip.
    assert (len(found(170, -90, -40, 90)), found(170, -90, -60, 90)) == (3, [])  # Across the antimeridian.


@pytest.mark.parametrize(
    "query", ["bbox=1,2,3", "bbox=0,5,1,4", "bbox=nan,0,1,1", "limit=0", "datetime=x", "kind=bend"]
)
def test_a_wrong_or_unknown_parameter_is_named(client, design, query):
    problem = refused(client.get(f"/designs/{design['id']}/collections/channel/items?{query}"), 400)
    assert problem["field"] == query.partition("=")[0]


def test_qgis_loads_the_channel_and_marks_live(client, design, qgis_python, tmp_path):
    root = f"{client.base_url}designs/{design['id']}/"
    probe = [qgis_python, str(Path(__file__).with_name("qgis_features_probe.py")), root, "channel", "marks"]
    own = {"PATH": os.defpath, "HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    seen = json.loads(subprocess.run(probe, env=own, capture_output=True, text=True, timeout=300).stdout)
    for name, layer in seen["layers"].items():
        features = client.get(f"{root}collections/{name}/items").json()["features"]
        assert (layer["valid"], set(layer["routes"]), len(layer["shapes"])) == (True, {NAME}, len(features))
        assert set(features[0]["properties"]) <= set(layer["fields"])
        for text, feature in zip(layer["shapes"], features, strict=True):
            assert (
                shapely.hausdorff_distance(shapely.from_wkt(text), shapely.geometry.shape(feature["geometry"])) < 1e-9
            )
    assert (len(seen["layers"]["marks"]["shapes"]) > 3, seen["warnings"]) == (True, [])  # More than one page.


def test_the_docs_page_needs_no_network(client, browser):
    page, foreign = browser.new_page(), []

    def only_our_own(call):
        if call.request.url.startswith(site(client)):
            call.continue_()
        else:
            foreign.append(call.request.url)
            call.abort()

    page.route("**/*", only_our_own)
    page.goto(f"{site(client)}docs")
    page.get_by_text("Upload Study").click(timeout=120_000)
    page.get_by_text("Request body").wait_for(timeout=120_000)
    assert (foreign, page.locator(".errors-wrapper").count()) == ([], 0)


def test_schemathesis_finds_no_fault(client, design, tmp_path):
    """Real ids take it past the 404s. What deletes comes last, so that they stay real."""
    real = {"study": design["study"], "design": design["id"], "job": design["id"], "layer": "channel"}
    settings = ["[parameters]", *(f'"path.{key}" = "{value}"' for key, value in real.items())]
    for operation, name in (("calculate", "squat"), ("get_file", "design.json"), ("get_study_file", "bed.tif")):
        settings += ["[[operations]]", f'include-operation-id = "{operation}"', f'parameters."path.name" = "{name}"']
    (tmp_path / "schemathesis.toml").write_text("\n".join(settings))
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    arguments = ["--checks", checks, "--seed", "1", "--max-examples", "8", "--phases", "examples,fuzzing"]
    arguments += ["--suppress-health-check", "all", "--request-timeout", "120", "--max-redirects", "0"]
    for methods in ("--exclude-method", "--include-method"):
        tool = [sys.executable, "-m", "schemathesis.cli", "run", f"{site(client)}openapi.json", methods, "DELETE"]
        run = subprocess.run([*tool, *arguments], cwd=tmp_path, capture_output=True, encoding="utf-8")
        assert (run.returncode, "generated" in run.stdout) == (0, True), run.stdout + run.stderr
