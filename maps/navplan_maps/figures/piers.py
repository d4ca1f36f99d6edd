"""A floating pier's plan, righting arms, loads and chain."""

import numpy as np

from navplan.methods.catenary import Chain
from navplan.piers.parts import ANGLES_DEG, HEELS_DEG, Floating, Mooring, SizedPier
from navplan.result import Design
from navplan_maps import palette
from navplan_maps.chart import bed as chart
from navplan_maps.figures.polar import COLOURS, polar_figure
from navplan_maps.figures.svg import FULL_WIDTH, INK, Axes, Style
from navplan_maps.figures.view import EDGE, KEY, View
from navplan_maps.text import Words

_DASHED: dict[str, Style] = {"stroke_width": 0.7, "stroke_dasharray": "3 2"}


def pier_plan(design: Design, pier: SizedPier, words: Words) -> str:
    view = View(pier.polygon.bounds, least_margin=10)
    view.shape(chart.land(design), fill=palette.LAND, stroke=palette.COAST, stroke_width=0.4)
    view.shape(chart.contours(design.bed), stroke=palette.CONTOUR, stroke_width=0.3)
    for part in design.parts:
        view.shape(part.polygon, stroke=palette.MAGENTA, stroke_width=0.6)
    styles: dict[str, dict[str, Style]] = {
        "swept": {"fill": palette.DEPTHS[2]},
        "line": {"stroke": INK, "stroke_width": 0.7},
        "deck": {"fill": COLOURS[1]},
    }
    for key, shapes in (("swept", [pier.swept] if pier.swept else []), ("line", pier.lines), ("deck", [pier.hull])):
        for shape in shapes:
            view.shape(shape, **styles[key])
    view.frame(words, design.grid_north_deg)
    for number, line in enumerate(pier.lines, start=1):
        view.dot(line.coords[-1], 2.2, fill=INK)
        view.name(line.coords[-1], str(number), 8, gap=5, font_weight="bold")
    shown = styles if pier.lines else {"deck": styles["deck"]}
    view.key(EDGE, view.height - KEY + 12, [(words(f"pier.key_{key}"), style) for key, style in shown.items()])
    view.height -= KEY - 18
    return view.svg()


def gz_graph(floating: Floating, words: Words) -> str:
    afloat = [(laden.name, laden.stability) for laden in floating.loadings if laden.stability]
    least = floating.given.criteria
    arms = np.nan_to_num([stability.arms for _, stability in afloat])
    top = 1.15 * max(arms.max(), least.gz, 0.05)
    bottom = min(max(1.1 * arms.min(), -top), 0.0)
    titles = words("pier.heel_axis"), "GZ (m)"
    below = 6 + 10 * (1 + len(afloat) // 4)
    axes = Axes((FULL_WIDTH, 180 + below), (0, 90), (bottom, top), titles, words, below=below, x_ticks=range(0, 91, 10))
    axes.line([0, 90], [0, 0], stroke=INK, stroke_width=0.5)
    criterion: dict[str, Style] = {"stroke": palette.FAILS, **_DASHED}
    axes.line([least.gz_angle_deg, least.gz_angle_deg, 90], [top, least.gz, least.gz], **criterion)
    entries = []
    for index, (name, stability) in enumerate(afloat):
        style: dict[str, Style] = {"stroke": COLOURS[index % len(COLOURS)], "stroke_width": 1.4}
        axes.line(HEELS_DEG, np.where(np.array(stability.arms) < bottom, np.nan, stability.arms), **style)
        axes.dot(stability.greatest_gz_deg, stability.greatest_gz)
        entries.append((name, style))
    axes.key(axes.left, axes.height - below + 10, [*entries, (words("pier.key_criteria"), criterion)])
    return axes.svg()


def load_polars(floating: Floating, words: Words) -> tuple[str, str]:
    """That of the wind, and that of the current."""
    loaded = [(laden.name, laden.loads) for laden in floating.loadings if laden.loads]
    winds = [(name, loads.wind_curve) for name, loads in loaded]
    currents = [(name, loads.current_curve) for name, loads in loaded]
    return polar_figure(ANGLES_DEG, winds, "kN", words), polar_figure(ANGLES_DEG, currents, "kN", words)


def chain_profile(floating: Floating, mooring: Mooring, words: Words) -> str:
    """The line that is strained most, under its worst load at each level."""
    line = max(mooring.lines, key=lambda line: line.tension)
    farthest = 1.03 * max(pull.span for pull in line.pulls.values())
    tallest = max(line.depth + floating.levels["highest"], line.pulls["highest"].height)
    heights = -line.depth - 0.06 * tallest, 1.08 * tallest - line.depth
    titles = words("pier.span_axis", number=line.number), words("pier.level_axis")
    axes = Axes((FULL_WIDTH, 170), (0, farthest), heights, titles, words, below=14)
    axes.fill([0, farthest], [-line.depth] * 2, heights[0], fill=palette.LAND)
    entries = []
    for (level, pull), colour in zip(line.pulls.items(), COLOURS, strict=False):
        chain = Chain(line.length, mooring.weight, mooring.stiffness, pull.height)
        back, up = chain.profile(max(pull.horizontal, 1e-6))
        style: dict[str, Style] = {"stroke": colour, "stroke_width": 1.4}
        axes.line([0, farthest], [floating.levels[level]] * 2, stroke=colour, **_DASHED)
        axes.line(np.append(0, pull.span - back), np.append(0, up) - line.depth, **style)
        axes.dot(pull.span, pull.height - line.depth)
        entries.append((words.format("{}: {:,.1f} kN", words.word(f"pier_{level}"), pull.tension), style))
    axes.key(axes.left, axes.height - 3, entries)
    return axes.svg()
