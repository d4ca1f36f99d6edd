"""The published cases: `navplan.published` holds the printed figures, and recomputes them."""

from dataclasses import replace
from pathlib import Path

import pytest

from navplan.methods import width
from navplan.published import Comparison, cases
from navplan.published.florianopolis import florianopolis
from navplan_api.cli.validate import as_markdown


@pytest.fixture(scope="module")
def published():
    return list(cases())


def test_every_figure_agrees_or_differs_for_its_known_cause(published):
    rows = [row for case in published for row in case.comparisons]
    assert len(rows) == 68
    assert [(row.what, row.shown) for row in rows if row.status == "FAILS"] == []
    assert all(bool(row.cause) == (row.status == "differs") for row in rows)


def test_the_manual_shows_the_same_table(published):
    assert as_markdown(published) in (Path(__file__).parents[1] / "docs" / "validation.md").read_text(encoding="utf-8")


def test_a_wrong_table_entry_would_be_caught(monkeypatch):
    monkeypatch.setitem(width._AIDS, "good", 0.3)
    assert next(florianopolis()).status == "FAILS"


def test_a_known_difference_must_keep_its_size():
    row = Comparison("x", "1.40", [1.426], 0.001, "knots", "1.426")
    assert [replace(row, ours=[ours]).status for ours in (1.426, 1.40, 1.5)] == ["differs", "FAILS", "FAILS"]


def test_the_florianopolis_example_has_the_studys_wave_class_on_all_nine_segments(example):
    classes = [item.adopted for part in example.parts for item in part.conditions if item.variable == "waves"]
    assert classes == ["moderate" if hs > 1 else "low" for hs in (1.1, 1.1, 0.6, 1.0, 1.3, 1.3, 1.3, 1.2, 1.2)]
    assert (len(example.routes), len(example.basins), len(example.bridges)) == (3, 5, 3)
    assert example.synthetic
    assert not example.violations


def test_the_itaguai_example_recovers_its_sections_and_fails_in_one_place(itaguai):
    straights = [part for part in itaguai.parts if part.kind == "straight"]
    for part, printed in zip(straights, [(23, 19, 14375), (21, 15, 13020), (21, 11, 7560)], strict=True):
        for section in part.sections[1:]:
            assert (section.mean_depth, section.outside_depth, section.area) == pytest.approx(printed, rel=0.02)
        assert part.trapezoid.area == pytest.approx(printed[2], rel=0.02)
    (violation,) = itaguai.violations
    assert (str(violation.place), violation.values["direction"]) == ("Access, segment 2", "inbound")
    assert itaguai.synthetic
