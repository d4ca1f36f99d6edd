"""The map in a real browser with no network, clicked as a user would."""

import base64
import io
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image
from pyproj import Transformer

from navplan_maps import write_outputs
from navplan_maps.chart.bed import bed_image
from studies import CALM, PANAMAX, at, route, run, study

LON_LAT = Transformer.from_crs(31982, 4326, always_xy=True).transform


@contextmanager
def opened(browser, file):
    context = browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
    page, troubles = context.new_page(), []
    page.on("console", lambda message: troubles.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: troubles.append(str(error)))
    page.on("request", lambda sent: None if sent.url.startswith(("file:", "data:")) else troubles.append(sent.url))
    page.goto(file.as_uri())
    page.evaluate("window.chart = Object.values(window).find((value) => value instanceof L.Map); 0")
    yield page
    context.close()
    assert troubles == []


def click(page, point):
    """Centres the map on a point in the study's CRS, clicks there with the mouse, and gives the popup."""
    page.evaluate(
        "([lon, lat]) => { chart.closePopup().stop().setView([lat, lon], 16, {animate: false}) }", LON_LAT(*point)
    )
    page.wait_for_selector(".leaflet-popup", state="detached")
    page.mouse.click(683, 384)
    page.wait_for_selector(".popup")
    page.wait_for_function("!chart._panAnim?._inProgress")
    return page.locator(".popup")


def test_the_example_draws_offline_and_answers_three_kinds_of_click(browser, example, example_out):
    assert (example_out / "map.html").stat().st_size < 3_000_000
    part, axis = example.parts[0], example.routes[0].outline.centreline
    with opened(browser, example_out / "map.html") as page:
        assert page.locator("path.segment").count() == len(example.parts)
        assert page.locator(".mark").count() == len(example.marks)
        assert page.evaluate("document.querySelector('img.leaflet-image-layer').naturalWidth") > 1000
        assert "Synthetic bed" in page.inner_text(".title")
        assert all(page.is_visible(name) for name in (".legend", ".leaflet-control-scale", ".leaflet-control-layers"))
        page.hover(".leaflet-control-layers")
        page.get_by_label("Swing circles").check(timeout=10_000)  # The legend reaches as high as the list.

        text = " ".join(click(page, axis.point(650, 20)).inner_text().split())
        assert f"Design depth {part.depth.built:.2f}" in text
        assert f"Required width {part.width.required:.2f}" in text
        assert f"{part.depth.governing.terms['squat'].value:.2f} Heel" in text
        page.click(".popup summary")
        page.wait_for_function("document.querySelector('.leaflet-popup').getBoundingClientRect().top >= 0")
        assert page.is_visible(".popup details table")

        section = part.sections[5]
        drawing = click(page, axis.point(section.station, -300)).locator("svg")
        labels = drawing.text_content()
        assert f"Dout {section.outside_depth:.2f}" in labels
        assert all(f"Overbank {depth:.2f}" in labels for depth in (section.overbank_port, section.overbank_starboard))
        assert drawing.locator("polyline.template").count() == 1

        popup = click(page, example.control_points[3].at)
        assert "P004" in popup.inner_text()
        assert [rose.locator("polygon").count() > 16 for rose in popup.locator(".rose").all()] == [True] * 3


def test_what_fails_or_is_unproven_is_drawn_and_titled_so(browser, tmp_path):
    """An existing channel on a bed of 15 m, whose second segment is too shallow and whose third leaves the survey."""
    way = route((0, 0), (0, 1200), (0, 2400), (0, 4200), existing=True, depth=14.5, segments={2: {"depth": 11}})
    write_outputs(run(tmp_path, study(way), 15.0, cell=50), tmp_path, report=False)
    with opened(browser, tmp_path / "map.html") as page:
        assert len({path.get_attribute("stroke") for path in page.locator("path.segment").all()}) == 3
        assert "is not known: Entrance: segment 3." in page.inner_text(".title")
        assert {"Fails", "Unproven"} <= set(page.locator(".legend .entry").all_inner_texts())
        titles = [click(page, at(20, y)).locator("h2").inner_text() for y in (350, 1550, 2750)]
        assert titles == ["Entrance, segment 1", "Entrance, segment 2 · fails", "Entrance, segment 3 · unproven"]


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_names_show_literally(browser, tmp_path, lang):
    """Markup, and the ways out of a script element or into Jinja."""
    name = "Boia ${7*7} <b>x</b> {{7*7}} `'\"\\ </script><!-- {0}"
    data = study(
        route(name=name, vessels=[name]),
        name=name,
        note=name,
        datum=name,
        vessels={name: PANAMAX},
        control_points=[{"name": name, "at": at(300, 550), **CALM}],
        basins=[{"name": name, "at": at(0, 2000), "vessel": name}],
    )
    write_outputs(run(tmp_path, data), tmp_path, lang=lang, report=False)
    with opened(browser, tmp_path / "map.html") as page:
        assert page.title() == page.inner_text("h1") == page.inner_text(".place span") == name
        for point in ((20, 650), (-300, 600), (300, 550), (200, 2150)):
            assert name in click(page, at(*point)).locator("h2").inner_text()
        page.evaluate("chart.closePopup(); 0")
        page.locator("path.basin").dispatch_event("mouseover")
        assert name in page.locator(".leaflet-tooltip").last.text_content()
        assert page.locator("b", has_text="x").filter(has_not_text="Boia").filter(has_not_text="a").count() == 0


def test_the_bed_image_is_warped_to_the_map(tmp_path):
    """An islet far from the middle lies where the map puts it."""
    design = run(tmp_path, study(), lambda x, y: np.where(np.hypot(x - 2800, y + 1200) < 60, -3, 25))
    url, ((south, west), (north, east)) = bed_image(design)
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))), int)
    row, column = np.nonzero((pixels[..., 0] - pixels[..., 2] > 35) & (pixels[..., 3] > 0))
    mercator = Transformer.from_crs(4326, 3857, always_xy=True).transform
    (left, bottom), (right, top) = mercator(west, south), mercator(east, north)
    x = left + (column.mean() + 0.5) / pixels.shape[1] * (right - left)
    y = top - (row.mean() + 0.5) / pixels.shape[0] * (top - bottom)
    assert (x, y) == pytest.approx(mercator(*LON_LAT(*at(2800, -1200))), abs=5)
