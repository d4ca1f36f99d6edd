"""Making and changing a study in Chromium. Its figures are checked against the library, on the stored study."""

import re
import zipfile

import ezdxf
import numpy as np
import pyogrio
import pytest
from playwright.sync_api import expect
from pyproj import Transformer

import navplan
from serving import accepted, served
from studies import PANAMAX, at, route, run, study, write_grid
from workbench import desk_at

MIAMI_AXIS = [(590100, 2849453), (588770, 2848954), (586670, 2849914), (584600, 2849962)]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with served(tmp_path_factory.mktemp("workspace")) as (client, _):
        yield client


@pytest.fixture
def desk(browser, client):
    with desk_at(browser, client) as desk:
        yield desk


def library_volume(folder, data):
    return round(run(folder, data, cell=50).dredging.total_m3)


def test_a_new_user_designs_miami_from_its_grid_to_the_geopackage(desk, samples, tmp_path):
    page = desk.page
    page.goto("/")
    page.wait_for_selector(".entry")
    desk.look("1-start")
    with page.expect_file_chooser() as chooser:
        desk.button("Choose files…").click()
    chooser.value.set_files(samples / "miami/102US004FL2AI252277.h5")
    for fact in ("S-102", "EPSG:32617", "MLLW", "−16.46 to 28.64 m"):
        expect(page.locator(".reading")).to_contain_text(fact)
    desk.bed()
    desk.look("2-survey")

    for _ in range(2):
        page.mouse.dblclick(*desk.pixel((589000, 2853500)))
        page.wait_for_timeout(500)
    desk.bed()
    page.get_by_role("button", name="Draw a route").click()
    for pixel in [desk.pixel(point) for point in MIAMI_AXIS]:
        page.mouse.click(*pixel)
    desk.look("3-route")
    desk.button("Finish").click()

    page.get_by_label("Size").select_option("container, 4,000 TEU")
    desk.look("4-vessel")
    desk.button("Add vessel").click()
    first = desk.volume()
    assert np.abs(np.subtract(desk.stored()["routes"][0]["waypoints"], MIAMI_AXIS)).max() < 30  # Two pixels.
    assert page.locator("path.part").count() == 5 and page.locator(".mark").count() >= 8
    desk.bed()
    desk.look("5-design")

    desk.drag("Waypoint 2", (588770, 2848700))  # Out of the dredged channel, onto the bank.
    expect(page.locator(".change.more")).to_be_visible()
    dragged = desk.volume()
    assert dragged > first + 500_000
    desk.look("6-dragged")

    desk.button("Download").click()
    desk.look("7-download")
    for title, name in (("GeoPackage", "design.gpkg"), ("The study", "study.zip")):
        with page.expect_download() as download:
            page.get_by_role("button", name=title).click()
        download.value.save_as(tmp_path / name)
    channel = pyogrio.read_dataframe(tmp_path / "design.gpkg", layer="channel")
    assert channel.crs == "EPSG:32617"
    assert channel[["cut_m3", "slope_m3", "over_m3"]].sum().sum() == pytest.approx(dragged, abs=2)
    zipfile.ZipFile(tmp_path / "study.zip").extractall(tmp_path)
    assert round(navplan.design(navplan.load_study(tmp_path)).dredging.total_m3) == dragged

    page.keyboard.press("Escape")
    page.keyboard.press("Control+z")
    assert desk.volume() == first


def test_a_mistake_stands_beside_its_field_and_the_old_result_does_not_pass_for_new(browser, client, tmp_path):
    with desk_at(browser, client, "pt-BR") as desk:
        page, speed = desk.page, ("routes", 0, "speed_kn")
        desk.open(tmp_path, study())
        assert desk.volume() == library_volume(tmp_path, study())
        for typed, said in (("100", "no máximo 60"), ("1.200", "separador de milhar"), ("", "obrigatório")):
            desk.type(typed, *speed)
            desk.settle("failed")
            expect(desk.field(*speed).get_by_role("alert")).to_contain_text(said)
            expect(page.locator(".results .banner")).to_contain_text(re.compile(f"resultado anterior.*{said}"))
        assert page.locator("#volume").evaluate("(node) => getComputedStyle(node.closest('.fades')).opacity") < "1"
        desk.button("Baixar").click()
        assert page.get_by_role("button", name="GeoPackage").count() == 0
        page.keyboard.press("Escape")

        desk.type("12,5", *speed)
        assert desk.volume() == library_volume(tmp_path, study(route(speed_kn=12.5)))
        assert page.locator(".mistake").count() == 0

        # One that only the library can see, on a tab that is then left.
        desk.tab("Navios")
        page.locator("summary", has_text="panamax").click()
        desk.type("300", "vessels", "panamax", "lpp")
        desk.tab("Rota")
        desk.button("Ir ao campo").click()
        expect(desk.field("vessels", "panamax", "lpp").locator("input")).to_be_focused()
        expect(desk.field("vessels", "panamax", "lpp")).to_contain_text("não pode ser maior que o comprimento")
        desk.look("mistake")

        # Both the mistake and the way back outlast a change of language.
        with page.expect_navigation():
            desk.button("English").click()
        desk.settle("failed")
        desk.button("Undo (Ctrl+Z)").click()
        desk.settle()
        assert desk.stored()["vessels"]["panamax"] == PANAMAX


def test_a_survey_that_says_too_little_is_asked_about_and_a_route_is_drawn_by_keyboard(desk, tmp_path):
    page, keys = desk.page, desk.page.keyboard
    east, north = np.meshgrid(np.arange(-1500, 1501, 100), np.arange(-1500, 1501, 100))
    np.savetxt(tmp_path / "bay.xyz", np.column_stack([*at(east.ravel(), north.ravel()), -np.full(east.size, 9.5)]))
    page.goto("/")
    page.locator("input[type=file]").set_input_files(tmp_path / "bay.xyz")
    expect(desk.field("bathymetry", 0, "positive")).to_contain_text("depths or elevations")
    desk.look("asked")
    page.get_by_label("Its values are").select_option(label="elevations")
    expect(desk.field("bathymetry", 0, "crs")).to_contain_text("states no CRS")
    desk.type("EPSG:4674", "bathymetry", 0, "crs")
    expect(desk.field("bathymetry", 0, "crs")).to_contain_text("cannot be in this system")
    for zone in ("EPSG:31984", "EPSG:31982"):  # The study follows a correction.
        desk.type(zone, "bathymetry", 0, "crs")
        expect(desk.field("crs").locator("input")).to_have_value(zone)
    expect(page.locator(".reading")).to_contain_text("9.50 to 9.50 m")
    desk.bed()

    page.locator("body").press("Tab")
    page.get_by_role("tab", name="Survey").press("d")
    keys.press("Space")
    for _ in range(3):
        keys.press("ArrowUp")
        page.wait_for_timeout(400)
    keys.press("Space")
    keys.press("Enter")
    desk.button("Add vessel").press("Enter")
    desk.settle()
    start, end = desk.stored()["routes"][0]["waypoints"]
    assert [start[0], end[0]] == pytest.approx([at(0, 0)[0]] * 2, abs=6) and end[1] > start[1] + 1000

    page.locator(".map").get_by_role("button", name="Waypoint 2").focus()
    for key in ("ArrowRight", "Shift+ArrowDown", "Control+ArrowRight"):
        keys.press(key)
    desk.settle()
    assert desk.stored()["routes"][0]["waypoints"] == [start, [end[0] + 11, end[1] - 100]]


def test_a_survey_and_a_route_file_dropped_together_are_designed_in_the_surveys_zone(desk, tmp_path):
    page = desk.page
    write_grid(tmp_path / "bed.tif", 10, cell=50, crs="EPSG:31983")  # Not the default zone.
    lon_lat = Transformer.from_crs(31983, 4326, always_xy=True).transform
    points = "".join('<rtept lon="{}" lat="{}"/>'.format(*lon_lat(*at(0, north))) for north in (0, 2000))
    (tmp_path / "way.gpx").write_text(f'<gpx version="1.1" creator="test"><rte>{points}</rte></gpx>')
    page.goto("/")
    page.locator("input[type=file]").set_input_files([tmp_path / "way.gpx", tmp_path / "bed.tif"])
    page.get_by_label("Its values are").select_option(label="depths")
    desk.tab("Vessels")
    desk.button("Add vessel").click()
    volume = desk.volume()
    desk.tab("Route")
    desk.button("Copy the waypoints").click()
    assert desk.volume() == pytest.approx(volume, rel=1e-4)
    assert desk.stored()["crs"] == "EPSG:31983"
    assert np.array(desk.stored()["routes"][0]["waypoints"]) == pytest.approx(
        np.array([at(0, 0), at(0, 2000)]), abs=0.02
    )


def test_of_a_drawing_with_several_lines_the_user_chooses_the_route(desk, tmp_path):
    drawing = ezdxf.new()
    for layer, east, north in (("COSTA", 900, 500), ("EIXO", 0, 1200)):
        drawing.modelspace().add_lwpolyline([at(east, 0), at(east, north)], dxfattribs={"layer": layer})
    drawing.saveas(tmp_path / "plan.dxf")
    desk.open(tmp_path, study())
    desk.page.locator(".inputs").get_by_role("button", name="Remove").first.click()
    desk.page.locator(".inputs input[type=file]").set_input_files(tmp_path / "plan.dxf")
    desk.page.get_by_label("Which is the route?").select_option(label="EIXO")
    desk.button("Continue").click()
    expect(desk.page.locator(".headline")).to_contain_text("1,200 m")


def test_segments_keep_their_settings_as_waypoints_come_and_go(desk, tmp_path):
    own = {"1": {"speed_kn": 8, "bend_radius": 1600}, "2": {"bottom": "rock"}}
    desk.open(tmp_path, study(route((0, 0), (0, 1500), (600, 3000), segments=own)))

    def after(label):
        desk.page.locator(".inputs").get_by_role("button", name=label).click()
        desk.settle()
        return desk.stored()["routes"][0]["segments"]

    assert after("Add a waypoint after 1") == {"1": {"speed_kn": 8}, "2": own["1"], "3": own["2"]}
    assert after("Remove waypoint 2") == own
    assert after("Reverse the route") == {"1": {"bottom": "rock", "bend_radius": 1600}, "2": {"speed_kn": 8}}
    assert after("Remove waypoint 2") == {"1": {"bottom": "rock"}}
    expect(desk.page.locator("#notices")).to_contain_text("different settings")


def test_a_mark_is_moved_and_dropped_from_the_chart(desk, tmp_path):
    page = desk.page
    desk.open(tmp_path, study())
    design = run(tmp_path, study(), cell=50)
    mark = next(mark for mark in design.marks if mark.side == "starboard" and mark.station > 500)
    expect(page.locator(".mark")).to_have_count(len(design.marks))
    desk.tab("Build-up")
    page.get_by_label("The part shown").select_option(label=mark.name)
    target = np.add(mark.at, (60, -150))
    pixel = desk.pixel(target)
    desk.button("Move…").click()
    page.mouse.click(*pixel)
    desk.settle()
    (moved,) = desk.stored()["marks"]["move"]
    assert moved["mark"] == mark.label and moved["to"] == pytest.approx(target, abs=8)
    page.mouse.click(*pixel)
    desk.look("mark")
    desk.button("Drop").click()
    desk.settle()
    assert desk.stored()["marks"] == {"drop": [mark.label]}
    expect(page.locator(".mark")).to_have_count(len(run(tmp_path, desk.stored(), cell=50).marks))


def test_a_change_made_elsewhere_is_not_overwritten(desk, tmp_path):
    desk.open(tmp_path, study())
    accepted(desk.client.put(f"/studies/{desk.study}", json=study(route(speed_kn=7))))
    # Stored with the other's revision, a new survey would leave the old one's figures standing as current.
    desk.tab("Survey")
    desk.page.locator(".inputs input[type=file]").first.set_input_files(write_grid(tmp_path / "bed.tif", 5, cell=50))
    desk.button("Replace").click()
    expect(desk.page.locator("#notices")).to_contain_text("changed in another window")
    desk.button("Download").click()
    with desk.page.expect_download() as download:
        desk.page.locator("dialog .download").last.click()
    assert b'"speed_kn" = 10' in zipfile.ZipFile(download.value.path()).read("study.toml")
    desk.page.keyboard.press("Escape")
    desk.tab("Route")
    desk.type("9", "routes", 0, "speed_kn")
    expect(desk.page.locator(".results .banner")).to_contain_text("changed in another window")
    assert desk.stored()["routes"][0]["speed_kn"] == 7


def test_a_suggested_route_is_adopted_with_the_volume_that_was_promised(desk, tmp_path):
    page = desk.page
    data = study(route((0, 0), (500, 1000), (0, 2000), vessels=["coaster"], depth=12, segments={2: {"side_slope": 8}}))
    desk.open(tmp_path, data | {"alignment": {"alternatives": 1}})
    own = desk.volume()
    desk.button("Suggest a route").click()
    heads = page.locator(".suggestions th")
    expect(heads.first).to_be_visible()
    column = heads.all_inner_texts().index("Dredging (m³)")
    promised = [
        int(row.locator("td").nth(column).inner_text().replace(",", ""))
        for row in page.locator(".suggestions tbody tr").all()
    ]
    desk.look("suggestions")
    desk.button("Use this").click()
    assert promised == pytest.approx([own, desk.volume()], abs=1) and promised[1] < own
    assert np.abs(np.array(desk.stored()["routes"][0]["waypoints"])[:, 0] - at(0, 0)[0]).max() < 30  # On a flat bed.


def test_a_server_with_a_token_asks_for_it_once(browser, tmp_path):
    token = "sixteen-letters-or-more"
    with served(tmp_path / "w", "--workers", "1", token=token) as (client, _), desk_at(browser, client) as desk:
        page = desk.page
        page.goto("/")
        for typed, said in (("wrong", "Give the token"), (token, "refused")):
            expect(page.get_by_role("dialog")).to_contain_text(said)
            page.get_by_label("Token", exact=True).fill(typed)
            page.keyboard.press("Enter")
        page.wait_for_selector(".entry")
        page.locator("input[type=file]").set_input_files(write_grid(tmp_path / "bed.tif", 10, cell=50))
        page.get_by_label("Its values are").select_option(label="depths")
        desk.bed()
        desk.button("Download").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="The study").click()
        assert "bed.tif" in zipfile.ZipFile(download.value.path()).namelist()


def test_a_name_that_is_shared_for_a_moment_moves_no_reference(desk, tmp_path):
    data = study(route(control_points=["P2"]))
    data["control_points"].append(data["control_points"][0] | {"name": "P2", "at": at(0, 1500)})
    desk.open(tmp_path, data)
    desk.tab("Conditions")
    for index, name, status, named in (
        (0, "P2", "failed", "P2"),
        (0, "P3", "current", "P2"),
        (1, "P4", "current", "P4"),
    ):
        desk.type(name, "control_points", index, "name")
        desk.settle(status)
        assert desk.stored()["routes"][0]["control_points"] == [named]
