"""What the workbench shows of a design, in Chromium: profiles, alternatives, files, windows and calculators."""

import zipfile

import pyogrio
import pytest
from playwright.sync_api import expect

from navplan.calculators import CALCULATORS
from serving import accepted, served
from studies import PANAMAX, at, route, run, study, write_grid
from tides import FIXED, NEED
from workbench import desk_at


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with served(tmp_path_factory.mktemp("workspace")) as (client, _):
        yield client


@pytest.fixture
def desk(browser, client):
    with desk_at(browser, client) as desk:
        yield desk


def test_the_profile_the_section_the_build_up_and_the_findings_are_linked_to_the_chart(desk, tmp_path):
    page, data = desk.page, study(route((0, 0), (0, 1500), (600, 3000), segments={2: {"depth": 11}}))
    desk.open(tmp_path, data)
    first, _, last = run(tmp_path, data, cell=50).parts
    profile = page.get_by_role("slider")
    profile.press("End")
    expect(profile).to_have_attribute("aria-valuenow", f"{last.sections[-1].station:.0f}")
    expect(page.locator(".profiles .size")).to_contain_text("× 11.00 m")
    line = page.locator("path.cut-line").bounding_box()
    assert desk.under((line["x"] + line["width"] / 2, line["y"] + line["height"] / 2)) == pytest.approx(
        at(600, 3000), abs=60
    )

    page.mouse.click(*desk.pixel(at(20, 300)))
    expect(profile).to_have_attribute("aria-valuenow", "300")
    squat = page.locator(".results tr", has_text="Squat").first.locator("td").last
    expect(squat).to_have_text(f"{first.depth.governing.terms['squat'].value:.2f}")
    expect(page.locator(".results tr", has_text="Required width")).to_contain_text(f"{first.width.required:.2f}")
    desk.look("build-up")

    desk.tab("Findings")
    page.locator("button.finding.violation", has_text="segment 2").first.click()
    box = page.locator(".map").bounding_box()
    middle = desk.under((box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))
    assert middle == pytest.approx(last.place.at, abs=5)


def test_alternatives_stand_side_by_side_and_names_stay_text(desk, tmp_path):
    page, name = desk.page, "<img src=x onerror=alert(1)> ${7*7} {name}"
    data = study(route(name=name, vessels=[name]), vessels={name: PANAMAX}) | {"name": name}
    data["control_points"][0]["name"] = name
    data["bathymetry"][0]["synthetic"] = True
    desk.open(tmp_path, data)
    expect(page.locator(".headline")).to_contain_text("Synthetic bed")
    page.mouse.move(*desk.pixel(at(20, 1300)))
    expect(page.locator(".leaflet-tooltip")).to_have_text(f"{name}, segment 1")
    fast = desk.volume()
    page.keyboard.press("Control+s")
    page.locator("dialog input").fill(name)
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text(name)
    desk.type("6", "routes", 0, "speed_kn")
    slow = desk.volume()

    desk.tab("Alternatives")
    expect(page.locator(".comparison .name")).to_have_text([name, "Not savedcurrent"])
    expect(page.locator(".comparison .strong td")).to_have_text([f"{fast:,}", f"{slow:,}"])
    expect(page.locator(".best")).to_have_text(f"{slow:,}")
    desk.look("alternatives")
    desk.button("Open").click()
    expect(page.locator("#notices")).to_contain_text("now has the inputs")
    assert desk.volume() == fast
    desk.tab("Tables")
    expect(page.locator(".sheet h3").first).to_contain_text(name)
    assert page.locator("img[src=x]").count() == 0

    # The alternative was designed on a bed that is no longer the study's.
    deeper = write_grid(tmp_path / "deeper.tif", 11, cell=50).read_bytes()
    accepted(desk.client.put(f"/studies/{desk.study}/files/bed.tif", content=deeper))
    page.reload()
    assert desk.volume() < fast
    desk.tab("Alternatives")
    expect(page.locator(".comparison tr", has_text="since replaced").locator("td")).to_have_text(["bed.tif", "–"])
    desk.button("Open").click()
    expect(page.locator("#notices")).to_contain_text("replaced or deleted: bed.tif")


def test_every_download_is_the_file_that_it_promises(desk, tmp_path):
    page, starts = desk.page, {".gpkg": b"SQLite", ".pdf": b"%PDF", ".json": b"{", ".html": b"<!", ".gpx": b"<?xml"}
    desk.open(tmp_path, study(route(vessels=["coaster"], depth=11)))
    desk.button("Download").click()
    for entry in page.locator("dialog .download").all():
        with page.expect_download() as download:
            entry.click()
        download.value.save_as(path := tmp_path / download.value.suggested_filename)
        assert path.suffix == ".dxf" or path.read_bytes().startswith(starts.get(path.suffix, b"PK")), path.name
    buoys = len(pyogrio.read_dataframe(tmp_path / "design.gpkg", layer="marks"))
    assert len(pyogrio.read_dataframe(tmp_path / "design.gpx", layer="waypoints")) == buoys > 0
    assert b"Entrance" in zipfile.ZipFile(tmp_path / "design.kmz").read("doc.kml")
    assert pyogrio.read_info(tmp_path / "design.dxf", force_feature_count=True)["features"] > buoys

    page.locator("dialog summary").click()
    expect(page.get_by_role("button", name="qgis/design.qgz")).to_contain_text("only with the rest")
    listed = page.locator("dialog details .download b").all_inner_texts()
    assert sorted(listed) == sorted(zipfile.ZipFile(next(tmp_path.glob("Test - *.zip"))).namelist())
    assert "bridge/route-entrance.rtz" in listed
    desk.look("every-file")


def test_the_calendar_of_a_sine_tide_has_its_closed_form_windows(desk, tmp_path):
    """She needs 1 m of a tide of 1 + cos(30°·hours), so it is open for 3 hours either side of 0 h and 12 h UTC."""
    page = desk.page
    desk.open(tmp_path, study(route(depth=NEED - 1, allowances=FIXED)))
    (tmp_path / "s2.csv").write_text("constituent,amplitude_m,phase_deg\nS2,1.0,0\nS4,0,0\n")
    desk.tab("Tidal windows")
    desk.button("Tide").click()
    desk.field("tide", "path").locator("input").set_input_files(tmp_path / "s2.csv")
    expect(desk.field("tide", "path").locator("option:checked")).to_have_text("s2.csv")
    for key, value in (("mean_level", "1.001"), ("phase_zone", "0"), ("time_zone", "-3")):
        desk.type(value, "tide", key)
    page.locator("summary", has_text="Tidal windows and risk").click()
    for key, value in (("start", "2025-01-01"), ("days", "40")):
        desk.type(value, "operations", key)
    desk.settle()
    # The transit takes 6.5 minutes, so the last departure is the one before the window closes.
    expect(page.locator(".sheet:not(.waiting) .times").nth(1)).to_have_text("06:00–11:50 · 18:00–23:50")
    expect(page.locator(".calendar")).to_contain_text("UTC−03:00")
    desk.look("calendar")
    page.get_by_role("tab", name="02/2025").click()
    expect(page.locator(".calendar tbody tr")).to_have_count(9)


def test_every_calculator_answers_its_example_and_points_at_a_mistake(desk):
    page = desk.page
    page.goto("/")
    desk.button("Calculators").click()
    expect(page.get_by_role("tab")).to_have_count(len(CALCULATORS))
    for name, tab in zip(CALCULATORS, page.get_by_role("tab").all(), strict=True):
        tab.click()
        with page.expect_response(f"**/calc/{name}?*") as reply:
            desk.button("Fill in an example").click()
        assert reply.value.ok, name
        expect(page.locator(".sheet table").first).to_be_visible()
        desk.look(f"calc-{name}")
    desk.tab("Berthing energy")
    desk.type("0.2", "velocity")
    # ½ × 74,000 t × 0.2² × CM 1.75 × CE 0.514
    expect(page.locator(".sheet")).to_contain_text("Normal energy 1,331")
    desk.type("9", "velocity")
    expect(desk.field("velocity")).to_contain_text("at most 3")
    expect(page.locator(".sheet table")).to_have_count(0)


@pytest.mark.parametrize(
    ("example", "layer", "sheet"), [("Itajaí", "berths", "Berços"), ("Itacoatiara", "piers", "Cais")]
)
def test_an_example_of_berths_or_piers_alone_is_drawn_and_worked(browser, client, example, layer, sheet):
    with desk_at(browser, client, "pt-BR") as desk:
        desk.page.goto("/")
        desk.page.get_by_role("button", name=example).first.click()
        desk.settle()
        assert desk.page.locator(f"path.{layer}").count() == len(desk.stored()[layer])
        desk.look(layer)
        desk.button("Todos os seus cálculos").click()
        expect(desk.page.locator(".sheet h2").first).to_contain_text(sheet)
        assert desk.page.locator(".sheet figure img").first.evaluate("(image) => image.decode().then(() => true)")
