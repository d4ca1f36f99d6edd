"""What the service gives the workbench, with no browser."""

import base64
import re
import zlib
from asyncio import Event
from datetime import date
from pathlib import Path

import numpy as np
import pytest

import navplan
from navplan.calculators import CALCULATORS
from navplan.operations.answers import Period
from navplan.readers import table
from navplan.readers.surveys import SurveyFile
from navplan_api.http import service, views
from navplan_maps.text import LANGUAGES, Words, phrases
from navplan_maps.views.bed import UNSURVEYED, bed_view
from navplan_maps.views.calendar import days
from navplan_maps.views.comparison import comparison_view
from navplan_maps.views.design import design_view
from navplan_maps.views.sheets import sheet_view, sheets_of
from serving import accepted, designed, finished, in_process, refused, zipped
from studies import Y0, at, route, run, save, study

SOURCE = "".join(file.read_text("utf-8") for file in Path(views.__file__).with_name("workbench").rglob("*.js"))


def test_every_phrase_that_a_script_names_exists_and_none_is_left_unused():
    named = set(re.findall(r'\bt\("([\w.]+)"', SOURCE))
    assert len(named) > 100
    assert {key for key in named if key not in phrases() and f"ui.{key}" not in phrases()} == set()
    families = (*re.findall(r"`(?:ui\.)?(\w+_)\$\{", SOURCE), "compare_")
    own = [key[3:] for key in phrases() if key.startswith("ui.")]
    assert [key for key in own if f'"{key}"' not in SOURCE and not key.startswith(families)] == []


def test_no_script_can_turn_text_into_markup():
    assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|\beval\(", SOURCE)


def test_every_key_of_a_study_and_of_a_calculator_has_a_label():
    """A new key's goes under [field] in forms.phrases.toml."""
    unlabelled = set()
    for model in (navplan.Study, *(model for model, _ in CALCULATORS.values())):
        schema = model.model_json_schema()
        for own in (schema, *schema.get("$defs", {}).values()):
            for key in own.get("properties", ()):
                names = f"field.{own['title']}.{key}", f"field.{key}", f"word.{key}"
                if not any(name in phrases() for name in names):
                    unlabelled.add(f"{own['title']}.{key}")
    assert unlabelled == set()


def test_the_bed_keeps_a_lone_shoal_and_a_gap_where_they_lie(tmp_path):
    def depth(x, y):
        shoal = (x == 1005) & (y == 2005)
        return np.where(shoal, 3.99, np.where((x < 0) & (y < 0), np.nan, 12.0))

    bed = bed_view(navplan.load_study(save(tmp_path, study(), depth, box=(-8000, -8000, 8000, 8000), nodata=np.nan)))
    cells = np.frombuffer(zlib.decompress(base64.b64decode(bed["depths"])), "<i4").reshape(-1, bed["columns"])
    west, _, _, north = bed["bounds"]

    def under(x, y):
        east, northing = at(x, y)
        return cells[int((north - northing) / bed["cell"]), int((east - west) / bed["cell"])]

    assert bed["cell"] > 10  # Coarser than the survey.
    assert [under(1005, 2005), under(2005, 1005), under(-500, -500)] == [39, 120, UNSURVEYED]
    assert bed["window"] == pytest.approx([*at(-8000, -8000), *at(8000, 8000)], abs=2)


def test_the_bed_of_a_long_file_of_soundings_is_shown_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "_STRETCH_BYTES", 2**18)
    east, north = np.meshgrid(np.arange(0, 2001, 10), np.arange(0, 2501, 10))
    np.savetxt(tmp_path / "s.xyz", np.column_stack([*at(east.ravel(), north.ravel()), np.full(east.size, 9)]), "%.2f")
    monkeypatch.delattr(SurveyFile, "bounds")  # It would read every row once more.
    data = study(bathymetry=[{"path": "s.xyz", "positive": "down", "crs": 31982}])
    bed = bed_view(navplan.load_study(save(tmp_path, data, cell=100)))
    assert bed["window"] == pytest.approx([*at(0, 0), *at(2000, 2500)], abs=2)


def test_a_run_of_departures_is_cut_at_local_midnight():
    """Seven departures, 45 minutes apart, from 22:00 at UTC−3: 22:00 22:45 23:30, 00:15, 01:00 01:45 02:30."""
    period = Period("2025-02-01T01:00:00Z", "2025-02-01T06:15:00Z", 45, 7, -3)
    assert days(period, (4, 0, 3, 1)) == {
        date(2025, 1, 31): [(22 * 60, 23 * 60 + 30, 0)],
        date(2025, 2, 1): [(15, 15, 0), (60, 150, 1)],
    }


def test_less_dredging_wins_a_comparison_only_if_the_design_is_sound(tmp_path):
    ways = route(depth=15), route(depth=14.5), route(depth=11), route((0, 3000), (0, 4200), depth=14.5)
    seen = [design_view(run(tmp_path, study(way), cell=50), Words()) for way in ways]
    totals = [view["summary"]["total_m3"] for view in seen]
    assert max(totals[2:]) < totals[1] < totals[0]
    total, change, unsurveyed, *_ = comparison_view(seen, Words("pt"))["rows"]
    assert total["best"] == [1]
    assert change["cells"][1] == Words("pt").number(round(totals[1]) - round(totals[0]), 0)
    assert unsurveyed["cells"] == ["não", "não", "não", "sim"]

    doubtful = seen[1] | {"summary": seen[1]["summary"] | {"unproven": 1}}
    total, _, unproven, changed, *_ = comparison_view([seen[0], doubtful], Words(), [["bed.tif"], []])["rows"]
    assert (total["best"], unproven["cells"], changed["cells"]) == ([0], ["0", "1"], ["bed.tif", "–"])

    blind = seen[0] | {"summary": seen[0]["summary"] | {"surveyed": False, "total_m3": 0.0}}
    total, change, *_ = comparison_view([blind, seen[1]], Words())["rows"]
    assert (total["cells"][0], total["best"], change["cells"]) == ("–", [1], ["–", "–"])


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_sheet_of_the_example_has_a_name_and_content(example, language):
    assert {"channel", "marks", "berths"} <= set(sheets_of(example))
    for key in sheets_of(example):
        assert f"ui.sheet_{key}" in phrases()
        assert any("table" in block for block in sheet_view(example, key, Words(language))["blocks"]), key


def test_the_views_reach_only_their_own_files_and_refuse_nonsense(tmp_path):
    with in_process(tmp_path / "workspace") as client:
        page = client.get("http://127.0.0.1/")
        assert "default-src 'self'" in page.headers["content-security-policy"]
        assert client.get("http://127.0.0.1/workbench/main.js").headers["content-type"].startswith("text/javascript")
        refused(client.get("http://127.0.0.1/workbench/..%2Fviews.py"), 404)

        bed = f"/studies/{accepted(client.post('/studies', files=zipped(tmp_path, study())))['id']}/bed"
        outside = {"bathymetry": [{"path": str(tmp_path / "bed.tif"), "positive": "down"}]}
        assert refused(client.post(bed, json={"study": outside}), 422)["field"] == "/bathymetry/0/path"
        for window in ([1, 1, 0, 0], [1, 1, 1, 1], [-9e7, Y0, 9e7, Y0 + 1]):
            assert refused(client.post(bed, json={"study": study(), "window": window}), 422)["field"] == "/window"
        refused(client.post(bed, json={"study": {}}), 422)
        refused(client.get("/comparison", params={"design": "none"}), 404)
        for view in ("view", "sheets/channel", "changed-files"):
            refused(client.get(f"/designs/none/{view}"), 404)


def test_previews_are_reused_and_pruned_but_never_an_alternative_or_a_programs_design(tmp_path, monkeypatch):
    monkeypatch.setattr(service, "_PASSING_KEPT", 1)
    with in_process(tmp_path / "workspace", workers=1) as client:
        key = accepted(client.post("/studies", files=zipped(tmp_path, study())))["id"]

        def preview(speed, lang="en"):
            accepted(client.put(f"/studies/{key}", json=study(route((0, 0), (0, 300), speed_kn=speed))))
            return finished(client, accepted(client.post(f"/studies/{key}/previews?lang={lang}"))["id"])["id"]

        saved, own = preview(6), designed(client, key, quick=True)["id"]
        accepted(client.patch(f"/designs/{saved}", json={"label": "Slow"}))
        _, before, last = preview(7), preview(8), preview(9)
        assert [preview(8, "pt"), preview(6)] == [before, saved]
        kept = {saved, own, before, last}
        assert {design["id"] for design in accepted(client.get(f"/studies/{key}/designs"))} == kept
        assert {folder.name for folder in (tmp_path / "workspace" / "designs").iterdir()} == kept

        # What was last shown outlasts what was last made, and what QGIS or a download has read stays for good.
        assert preview(8) == before
        in_qgis = preview(5)
        assert [client.get(f"/designs/{job}").status_code for job in (before, last)] == [200, 404]
        accepted(client.get(f"/designs/{in_qgis}/collections/channel/items"))
        accepted(client.get(f"/designs/{before}/files/design.json"))
        kept = {saved, own, before, in_qgis, preview(4), preview(3)}
        assert {design["id"] for design in accepted(client.get(f"/studies/{key}/designs"))} == kept

        # A change ends the design that it makes useless, and a reload joins the one that runs.
        held = Event()
        monkeypatch.setattr(client.app.state.service.workers, "run", lambda *_, **__: held.wait())
        started = []
        for speed in (10, 11, 11):
            accepted(client.put(f"/studies/{key}", json=study(route(speed_kn=speed))))
            started.append(accepted(client.post(f"/studies/{key}/previews"))["id"])
        assert [client.get(f"/jobs/{job}").json()["status"] for job in started] == ["failed", "queued", "queued"]
        assert started[1] == started[2]
