"""What the channel's calculators show."""

from collections.abc import Iterator

from navplan.calculators import Calculation
from navplan_maps import tables
from navplan_maps.answers.shown import Answer
from navplan_maps.tables import Table
from navplan_maps.text import Words


def _squat(result: Calculation, words: Words) -> Iterator[str | Table]:
    case = result.detail
    squat = case.terms["squat"]
    section = {"type": words.word(str(squat.inputs["type"])), "froude": case.froude, "blockage": squat.inputs["S"]}
    yield words("summary.squat", squat=squat.value, **section)
    yield tables.squat_table(case, words)


def _depth(result: Calculation, words: Words) -> Iterator[str | Table]:
    yield tables.depth_table(result.detail, words)
    if reason := tables.why_no_less(result.detail.governing, words):
        yield reason


def _width(result: Calculation, words: Words) -> Iterator[str | Table]:
    yield tables.width_table(result.detail, words)


ANSWERS: dict[str, Answer] = {"squat": _squat, "depth": _depth, "width": _width}
