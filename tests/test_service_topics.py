"""The routes for the tide, for alignment and for marks."""

import io
import math
import zipfile

import pytest

from serving import accepted, designed, finished, in_process, refused, zipped
from studies import X0, at, route, study


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with in_process(tmp_path_factory.mktemp("workspace"), workers=1) as client:
        yield client


def test_the_tide_is_predicted_from_constants(client):
    request = {
        "constituents": [{"name": "S2", "amplitude_m": 1, "phase_deg": 0}],
        "mean_level": 2,
        "phase_zone": -3,
        "start": "2024-05-01T00:00:00-03:00",
        "end": "2024-05-01T12:00:00-03:00",
        "step_min": 60,
    }
    tide = accepted(client.post("/tide", json=request))
    assert tide["times"][0] == "2024-05-01T03:00:00Z"
    # With no phase lag, S2 is high at midnight and noon of its own zone.
    assert tide["heights_m"] == pytest.approx([2 + math.cos(math.radians(30 * hour)) for hour in range(13)], abs=0.005)
    for wrong, field in (
        ({"constituents": [{"name": "Z99", "amplitude_m": 1, "phase_deg": 0}]}, "/constituents"),
        ({"phase_zone": None}, "/phase_zone"),
        ({"start": "1024-05-01T00:00:00"}, "/start"),
        ({"end": "2023-05-01T00:00:00"}, "/end"),
    ):
        assert refused(client.post("/tide", json=request | wrong), 422)["field"] == field


def test_an_alignment_is_a_job_that_straightens_a_detour_over_a_flat_bed(client, tmp_path):
    data = study(route((0, -500), (500, 1000), (0, 2500), vessels=["coaster"], depth=11), alignment={"alternatives": 1})
    key = accepted(client.post("/studies", files=zipped(tmp_path, data)))["id"]
    started = client.post(f"/studies/{key}/alignments")
    assert started.status_code == 202
    assert started.headers["Location"].endswith(f"/jobs/{started.json()['id']}")
    best = finished(client, started.json()["id"], "jobs")["result"]["features"][0]["properties"]
    assert (best["bends"], best["length_m"], best["saving_m3"] > 0) == (0, pytest.approx(3000), True)
    refused(client.get(f"/designs/{started.json()['id']}"), 404)
    assert "Entrance" in accepted(client.post(f"/studies/{key}/alignments?route=Entrace&wait=60"))["error"]


def test_a_design_gives_its_operations_if_its_study_has_a_tide(client, tmp_path):
    constants = ("tide.csv", "name,amplitude_m,phase_deg\nM2,0.5,0\n")
    tide = {"tide": {"path": "tide.csv", "mean_level": 0.6, "phase_zone": 0}, "operations": {"days": 3}}
    with_tide, without = (
        designed(client, accepted(client.post("/studies", files=zipped(tmp_path, data, constants)))["id"], quick=True)
        for data in (study(**tide), study())
    )
    figures = client.get(f"/designs/{with_tide['id']}/files/design.json").json()["operations"]
    assert accepted(client.get(f"/designs/{with_tide['id']}/operations")) == figures
    refused(client.get(f"/designs/{without['id']}/operations"), 404)


LINE = {"waypoints": [at(0, 0), at(0, 4000)], "width": 200, "depth": 12}


def test_marks_for_a_centreline_and_their_dossier(client):
    found = accepted(client.post("/marks", json=LINE))
    lateral = [mark for mark in found["marks"] if mark["side"] in ("port", "starboard")]
    # Entering northwards in region B: green to the west, red to the east, and none between the toes.
    assert {(mark["colour"], mark["at"][0] > X0) for mark in lateral} == {("green", False), ("red", True)}
    assert min(abs(mark["at"][0] - X0) for mark in lateral) >= 100
    assert len(found["layers"]["marks"]["features"]) == len(found["marks"])
    dossier = zipfile.ZipFile(io.BytesIO(client.post("/marks?dossier=true&lang=pt", json=LINE).content))
    assert {"marks.pdf", "marks.xlsx", "geojson/marks.geojson"} <= set(dossier.namelist())
    assert refused(client.post("/marks", json=LINE | {"width": -1}), 422)["field"] == "/width"
    assert refused(client.post("/marks", json=LINE | {"waypoints": [[0, 0], [1, 1]]}), 422)["field"] == "/waypoints"


def test_an_audit_finds_a_wrong_colour_among_points_or_in_an_uploaded_file(client):
    def faults(reply):
        return sorted(found["code"] for found in accepted(reply)["findings"] if "colour" in found["code"])

    key = accepted(client.post("/studies?draft=true", json={}))["id"]
    for colour, count in (("green", 0), ("red", 1)):
        x, y = at(-110, 1000)
        accepted(client.put(f"/studies/{key}/files/marks.csv", content=f"x,y,side,colour\n{x},{y},port,{colour}\n"))
        given = faults(
            client.post("/marks/audit", json=LINE | {"existing": [{"at": [x, y], "side": "port", "colour": colour}]})
        )
        assert (len(given), faults(client.post(f"/studies/{key}/audits?file=marks.csv", json=LINE))) == (count, given)
    for name in ("../marks.csv", "absent.csv"):
        assert refused(client.post(f"/studies/{key}/audits", params={"file": name}, json=LINE), 422)["field"] == "file"
