"""The routes for the tide, for alignment and for marks."""

import math

import pytest

from serving import accepted, designed, finished, in_process, refused, zipped
from studies import route, study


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
