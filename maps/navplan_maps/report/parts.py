"""The chapter of calculations: each segment and bend, so that its depth and width can be redone by hand."""

from collections.abc import Iterator

from navplan.channel.parts import Part
from navplan.notes import Term
from navplan.result import Design
from navplan_maps import tables
from navplan_maps.figures.graphs import squat_graph, wave_graph
from navplan_maps.figures.profiles import section_figure
from navplan_maps.report.blocks import Block, Drawing, Heading, Row, Text, Working
from navplan_maps.report.formulas import figure, line, worked
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words


def calculations(design: Design, words: Words) -> Iterator[Block]:
    yield Heading(1, words("report.calculations"), new_page=True)
    yield Text(words("report.calculations_intro"))
    yield Text(words("label.sources"), "note")
    for route in design.routes:
        in_full = max(route.parts, key=lambda part: part.depth.governing.terms["squat"].value)
        for part in route.parts:
            yield Heading(2, words.place(part.place))
            yield from _build_ups(design, part, words)
            chosen = design.study.settings(route.name, part.depth.governing.segment).squat is not None
            yield from _working(part, words, every_formula=part is in_full, chosen=chosen)
            yield from _figures(part, words)


def _build_ups(design: Design, part: Part, words: Words) -> Iterator[Block]:
    case = part.depth.governing
    settings = design.study.settings(part.place.name, case.segment)
    setting = words(
        "report.setting", **{key: words.word(getattr(settings, key)) for key in ("exposure", "bottom", "water")}
    )
    yield Text(f"{tables.describe(part, words)}. {setting}")
    if part.curve:
        yield Text(words("report.bend_rule", segment=case.segment))
    yield Row([tables.depth_table(part.depth, words), tables.width_table(part.width, words)])
    if len(part.depth.worst_cases) > 1:
        keys = ("density", "squat", "heel", "waves")
        rows: list[list[Cell]] = [
            [
                tables.case_label(other, words),
                *(Num(other.terms[key].value) for key in keys),
                Num(other.total),
                Num(other.required),
            ]
            for other in part.depth.worst_cases
        ]
        named = [words(f"depth.{key}") for key in keys]
        yield Table([words("report.every_case"), *named, words("label.sum"), words("label.required_depth")], rows, [0])
    if part.curve:
        widening = [line(part.width.terms[key], words, words(f"width.{key}")) for key in ("drift", "response")]
        yield Working(
            words("report.bend"), [line(part.curve.required_radius, words, words("report.least_radius")), *widening]
        )


def _working(part: Part, words: Words, *, every_formula: bool, chosen: bool) -> Iterator[Block]:
    """`chosen` is for a squat formula that the study names."""
    case, working = part.depth.governing, part.working
    squat, heel, waves = (case.terms[key] for key in ("squat", "heel", "waves"))
    known = {key: figure(squat.number(key), words) for key in ("h", "H", "hT")}
    title = words("report.section_working", station=case.station, type=words.word(str(squat.inputs["type"])), **known)
    yield worked(title, working["section"], words)
    for item in sorted(case.squats, key=lambda item: not item.adopted):
        if item.adopted or every_formula:
            role = "other" if item is not tables.adopted_squat(case) else "chosen" if chosen else "adopted"
            yield worked(words(f"report.squat_{role}", formula=item.title), working[item.formula], words)
    if "K1" in squat.inputs and (
        every_formula or any(item.adopted and item.formula in ("huuska", "tuck") for item in case.squats)
    ):
        yield Text(words("report.k1"), "note")
    if "heel" in working:
        yield worked(words("report.heel_working", weather=_weather(heel, "wind", words)), working["heel"], words)
        if "uncapped" in heel.inputs:
            yield Text(words("report.heel_capped", cap=heel.value), "note")
    if "Tp" in waves.inputs:
        sea = {
            "hs": waves.inputs["Hs"],
            "tp": waves.inputs["Tp"],
            "angle": waves.inputs["ψ"],
            "point": waves.inputs["control_point"],
        }
        yield worked(words("report.japanese_working", **sea), working["waves"], words)
        pitch = words("report.z2_given" if waves.inputs["Z2_given"] else "report.z2_closed_form")
        yield Text(f"{words('report.japanese_rules', roll_period=waves.inputs['Tr'])} {pitch}", "note")
    elif "waves" in working:
        yield worked(words("report.rom_working", weather=_weather(waves, "waves", words)), working["waves"], words)
        factors = "report.rom_factors" if "C1" in waves.inputs else "report.rom_quick"
        yield Text(words(factors, angle=waves.inputs["ψ"]), "note")

    rules = [case.terms[key] for key in ("density", "net_ukc", "manoeuvring")]
    lines = [
        line(term, words, words(f"depth.{term.symbol}")) for term in rules if term.method not in ("given", "table")
    ]
    total = " + ".join(words.number(term.value, 3) for term in case.terms.values() if term.value)
    lines.append((words("label.sum"), "= " + total.replace("+ −", "− "), f"= {words.number(case.total, 3)} m", ""))
    yield Working(words("report.sum_working"), lines)
    if case.last_failure:
        yield Text(tables.why_no_less(case, words), "note")


def _weather(term: Term, variable: str, words: Words) -> str:
    if not term.inputs["Vw" if variable == "wind" else "Hs"]:
        return words("report.calm")
    point = term.inputs["control_point"] or words.word("stand_in")
    angle = term.inputs["θ" if variable == "wind" else "ψ"]
    return words(
        "report.weather", variable=words.word(variable), direction=term.inputs["from_deg"], angle=angle, point=point
    )


def _figures(part: Part, words: Words) -> Iterator[Block]:
    yield tables.squat_table(part.depth.governing, words)
    graphs = [Drawing(squat_graph(part, words), words("report.squat_caption"))]
    if part.wave_curves:
        field = len(part.wave_curves.periods) > 1
        graphs.append(
            Drawing(
                wave_graph(part, part.wave_curves, words),
                words("report.field_caption" if field else "report.wave_caption"),
            )
        )
    yield Row(graphs)
    section = part.most_restricted
    caption = words(
        "report.section_caption",
        station=section.station,
        h=section.mean_depth,
        area=section.area,
        blockage=section.blockage,
    )
    gaps = "" if all(section.overbanks_surveyed) else f" ({words('label.not_surveyed')})"
    yield Drawing(section_figure(part, section, words, part.trapezoid), caption + gaps)
