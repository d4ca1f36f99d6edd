"""The report: its figures are design.json's, its formulas give its results, and users' text stays text."""

import json
import math
import re
from html import unescape

import numpy as np
import openpyxl
import pypdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from navplan_maps import write_outputs
from navplan_maps.report import FILES
from navplan_maps.report.blocks import Working, flattened
from navplan_maps.report.chapters import report
from navplan_maps.tables import Num, Table
from navplan_maps.tables import shown as in_words
from navplan_maps.text import Words, phrases
from studies import CALM, COASTER, PANAMAX, at, route, run, study
from tides import BOX, FIXED, tidal


@pytest.fixture(scope="module", params=[("example", "en"), ("itaguai", "pt")])
def written(request, tmp_path_factory):
    name, lang = request.param
    design, folder = request.getfixturevalue(name), tmp_path_factory.mktemp(name)
    write_outputs(design, folder, lang=lang)
    return design, Words(lang), folder, json.loads((folder / "design.json").read_bytes())


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).replace("\u200b", "").split())


def html_text(path):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", path.read_text(encoding="utf-8"))).split())


def numbers(value):
    if isinstance(value, dict | list):
        drawn = ("coordinates", "profile", "squat_curves", "wave_curves")
        items = [item for key, item in value.items() if key not in drawn] if isinstance(value, dict) else value
        return [number for item in items for number in numbers(item)]
    return [value] if isinstance(value, int | float) else []


def test_every_figure_in_a_table_is_one_of_design_jsons(written):
    design, words, _, document = written
    known = np.array(numbers(document))
    tables = [block for block in flattened(report(design, words).blocks) if isinstance(block, Table)]
    figures = {cell.value for table in tables for row in table.rows for cell in row if isinstance(cell, Num)} - {None}
    assert len(figures) > 150
    assert [value for value in figures if np.abs(known - value).min() > 1e-6] == []


def test_each_build_up_reads_as_in_design_json_in_the_page_and_the_pdf(written):
    _, words, folder, document = written

    def shown(value, decimals=2):  # Formatted apart from the product's own code.
        text = f"{value * (1 + 1e-12):,.{decimals}f}".replace("-", "−")
        return re.escape(text.translate(str.maketrans(",.", ".,")) if words.language == "pt" else text)

    for text in (html_text(folder / "report.html"), pdf_text(folder / "report.pdf")):
        rest = text[text.index(words("report.calculations_intro")[:40]) :]
        for part in (part for item in document["routes"] for part in item["parts"]):
            depth, width, case = part["depth"], part["width"], part["depth"]["cases"][0]
            rows = [(f"depth.{key}", item["value"]) for key, item in case["terms"].items()]
            rows += [
                ("label.sum", case["total"]),
                ("label.required_depth", depth["required"]),
                ("label.dredge_level", depth["dredge_level"]),
            ]
            rows += [(f"width.{key}", item["value"]) for key, item in width["terms"].items()]
            for key, value in [*rows, ("label.required_width", width["required"])]:
                rest = rest[rest.index(words(key)) + len(words(key)) :]
                assert re.match(rf"(.{{0,45}}?\] )?[^.,]{{0,22}}?{shown(value)}\b", rest), (
                    part["place"],
                    key,
                    rest[:80],
                )
        for volumes in document["dredging"]["parts"]:
            assert re.search(
                " ".join(shown(volumes[key], 0) for key in ("cut_m3", "slope_m3", "over_m3", "total_m3")), text
            )


def by_hand(text, words):
    """A printed line of arithmetic, as a calculator would take it."""
    if words.language == "pt":
        text = text.replace(",", ".").replace(";", ",").replace("arcsen(", "asin(").replace("sen(", "sin(")
    for sign, python in {
        "= ": "",
        "·": "*",
        "−": "-",
        "²": "**2",
        "³": "**3",
        "^": "**",
        "√": "sqrt",
        "°": "*pi/180",
        "π": "pi",
    }.items():
        text = text.replace(sign, python)
    return eval(text, vars(math).copy())


def test_every_printed_line_can_be_redone_by_hand(written):
    design, words, _, _ = written
    lines = [
        line for block in report(design, words).blocks if isinstance(block, Working) for line in block.lines if line[1]
    ]
    assert len(lines) > 80
    for formula, substituted, result, _ in lines:
        printed = by_hand(result.split()[1].rstrip("°"), words)
        assert by_hand(substituted, words) == pytest.approx(printed, rel=1e-3, abs=2e-3), formula


@settings(max_examples=20)
@given(
    bed=st.sampled_from([-1.0, 3.0, 30.0]),
    vessel=st.sampled_from([PANAMAX, COASTER, COASTER | {"block_coefficient": 0.85, "gm": 0.3}]),
    speed=st.floats(3, 25),
    method=st.sampled_from(["rom", "rom_quick", "japanese"]),
    more=st.sampled_from([{}, {"width": 30, "depth": 9}, {"barrass_limit": False, "k1": "next_row", "water": "fresh"}]),
    direction=st.floats(0, 360),
)
def test_the_working_agrees_with_the_formulas_that_size_the_channel(
    tmp_path_factory, bed, vessel, speed, method, more, direction
):
    weather = CALM | {
        "wind": {"speed_kn": 30, "from_deg": direction},
        "waves": {"hs": 1.7, "tp": [11, 11.5], "from_deg": direction},
    }
    ship = route((0, 0), (0, 400), (50, 800), speed_kn=speed, wave_response={"method": method}, **more)
    data = study(ship, weather=weather, vessels={"panamax": vessel}, levels={"adverse": 0.3})
    for part in run(tmp_path_factory.mktemp("working"), data, bed, cell=50, box=(-900, -900, 900, 1700)).parts:
        case = part.depth.governing
        results = {item.formula: item.value for item in case.squats} | {
            key: case.terms[key].value for key in ("heel", "waves")
        }
        assert {key: part.working[key][-1].value for key in results} == pytest.approx(results, rel=1e-6, abs=1e-9)


def test_the_annexes_hold_every_section_and_numbers_as_numbers(written):
    design, words, folder, _ = written
    count = sum(len(part.sections) for part in design.parts)
    assert pdf_text(folder / "annexes" / "sections.pdf").count("; hT ") == count
    book = openpyxl.load_workbook(folder / "annexes" / "tables.xlsx")
    areas = [row[9] for row in book[words("report.book")].iter_rows(min_row=5, values_only=True)]
    assert areas == pytest.approx([section.area for part in design.parts for section in part.sections])
    assert all(words("label.synthetic") in sheet["A2"].value for sheet in book)
    assert all(words("label.synthetic") in page.extract_text() for page in pypdf.PdfReader(folder / "report.pdf").pages)


def test_the_portuguese_report_holds_no_english_phrase(itaguai, tmp_path):
    write_outputs(itaguai, tmp_path, lang="pt")
    text = html_text(tmp_path / "report.html")
    english = [en for en, pt in phrases().values() if en != pt and "{" not in en and " " in en]
    assert [phrase for phrase in english if phrase in text] == []
    assert all(
        term in text.lower() for term in ("calado", "boca", "folga líquida abaixo da quilha", "talude", "soleira")
    )
    assert "requer 19,3" in json.loads((tmp_path / "design.json").read_bytes())["findings"][0]["message"]


def said(design, words):
    """Each table's rows, and each line of prose or title."""
    blocks = list(flattened(report(design, words).blocks))
    tables = [block for block in blocks if isinstance(block, Table)]
    rows = [[in_words(cell, words) for cell in row] for table in tables for row in table.rows]
    return rows, " ".join(getattr(block, "text", None) or getattr(block, "title", "") for block in blocks)


def test_the_report_claims_no_formula_or_rule_that_was_not_used(tmp_path):
    way = route(allowances={"squat": 0.3}, wave_response={"method": "rom_quick"})
    data = study(way, weather=CALM | {"waves": {"hs": 2}}, marks={"rules": "IALA-A"})
    rows, text = said(run(tmp_path, data, box=BOX), Words())
    assert not any("adopted" in row for row in rows)
    assert "squat is 0.30 m (given)" in text
    assert "C1 is for" not in text
    assert "NORMAM-601" not in text


def test_a_design_with_no_violation_does_not_hold_while_a_bridge_is_unproven(tmp_path):
    span = {"name": "Span", "line": [at(-600, 1000), at(600, 1000)], "height_above_datum": 40}
    design = run(tmp_path, study(route(allowances=FIXED), bridges=[span]), box=BOX)
    _, text = said(design, Words())
    assert not design.violations and [place.name for place in design.unproven] == ["Span"]
    assert "is not known: bridge Span." in text
    assert "Every check" not in text


def test_what_was_not_checked_is_not_shown_as_holding(tmp_path):
    """The Panamax has no height, the coaster is too tall, nobody gave the current, and no survey has the roads."""
    tables = {
        "vessels": {"panamax": PANAMAX, "coaster": COASTER | {"air_draught": 45}},
        "routes": [route(allowances=FIXED), route((400, 0), (400, 2000), name="Other", vessels=["coaster"])],
        "bridges": [{"name": "Span", "line": [at(-600, 1000), at(600, 1000)], "height_above_datum": 40}],
        "anchorages": [{"name": "Roads", "at": at(-2000, 1000), "vessel": "coaster"}],
    }
    design = tidal(tmp_path, weather={"wind": CALM["wind"], "waves": CALM["waves"]}, days=1, tables=tables)
    rows, _ = said(design, Words())
    assert [row[-1] for row in rows if row[0] in ("Roads", "Span")][:3] == ["unproven"] * 2 + ["fails"]
    downtime = [row[-5:] for row in rows if row[1] in ("panamax, inbound", "coaster, inbound")][:2]
    assert [shares[1:3] for shares in downtime] == [["–", "–"], ["100.00", "–"]]


def test_users_text_stays_text(tmp_path):
    name = '=1+1 #panic("x") $a$ <b>x</b> *y* _z_ @r \\ ] {0} &amp;'
    data = study(
        route(name=name, vessels=[name], depth=13),
        name=name,
        note=name,
        vessels={name: PANAMAX | {"air_draught": 40}},
        control_points=[{"name": name, "at": at(300, 550), **CALM}],
        basins=[{"name": name, "at": at(0, 2000), "vessel": name}],
        anchorages=[{"name": name, "at": at(900, 900), "vessel": name}],
        bridges=[{"name": name, "line": [at(-99, 500), at(99, 500)], "height_above_datum": 70}],
    )
    write_outputs(run(tmp_path, data), tmp_path)
    assert "<b>x</b>" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert html_text(tmp_path / "report.html").count(name) > 20
    assert pdf_text(tmp_path / "report.pdf").count(name) > 10
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "annexes" / "tables.xlsx") for row in sheet for cell in row
    ]
    assert name in {cell.value for cell in cells}
    assert {cell.data_type for cell in cells} == {"s", "n"}


def test_a_run_without_a_report_leaves_no_old_one(tmp_path):
    design = run(tmp_path, study(weather=None), lambda x, y: np.where(y > 1200, np.nan, 10))
    write_outputs(design, tmp_path)
    assert all((tmp_path / name).exists() for name in FILES)
    write_outputs(design, tmp_path, report=False)
    assert not any((tmp_path / name).exists() for name in FILES)
