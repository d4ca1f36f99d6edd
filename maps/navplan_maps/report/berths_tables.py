"""The tables of a berth, which the report and the calculators share."""

from collections.abc import Sequence

from navplan.berths.energy import Energies, Impact, LifeRisk
from navplan.berths.lines import Holding, Line
from navplan.berths.loads import Load
from navplan.berths.parts import Bollards
from navplan.berths.selection import Candidate, Selection
from navplan_maps.tables import Cell, Num, Table
from navplan_maps.text import Words

METHODS = {"wg33": "PIANC WG33", "nbr9782": "NBR 9782", "wg211": "PIANC WG211", "rom": "ROM 2.0-11"}


def columns(words: Words, *keys: str) -> list[str]:
    return [words(f"berth_head.{key}") if key else "" for key in keys]


def state(loading: str, level: str, words: Words) -> str:
    """Such as `laden, low water`. A calculator has the one level that it is given."""
    named = [loading] if level == "given" else [loading, level]
    return ", ".join(words(f"berth.{name}") for name in named)


def case_name(case: Impact, words: Words) -> str:
    return f"{case.vessel}, {state(case.loading.name, case.level.name, words)}"


def energy_table(energy: Energies, words: Words) -> Table:
    """The methods side by side."""
    methods = list(energy.governing.by)
    rows: list[list[Cell]] = [
        [
            case_name(case, words),
            Num(case.loading.displacement_t, 0),
            Num(case.by[methods[0]].velocity, 3),
            *(Num(value) for value in case.added_mass.values()),
            Num(case.by[methods[0]].terms["CE"].value, 3),
            *(Num(value, 0) for key in methods for value in (case.by[key].normal_knm, case.by[key].design_knm)),
        ]
        for case in energy.cases
    ]
    symbols = {"wg33": ("EN", "EA"), "nbr9782": ("Ec", "Ed"), "wg211": ("Ek", "Ed")}
    named = [f"{symbol}\n{key.upper().removesuffix('9782')}" for key in methods for symbol in symbols[key]]
    head = ["", "M\n(t)", "v\n(m/s)", "CM\nPIANC", "CM\nUeda", "CM\nV. Costa", "CE", *named]
    return Table(head, rows, [index for index, case in enumerate(energy.cases) if case is energy.governing])


def risk_line(risk: LifeRisk, words: Words) -> str:
    return words("berth.risk", **vars(risk))


def fender_name(item: Candidate, words: Words) -> str:
    kind = "" if item.name.startswith(item.type) else f", {words(f'berth.{item.type}')}"
    generic = "" if item.source == "given" else f" ({words('berth.generic')}) [{item.source}]"
    return item.name + kind + generic


def fender_line(selection: Selection, words: Words) -> str:
    if not (chosen := selection.chosen):
        return words("berth.no_fender")
    figures = {"capacity": chosen.capacity.value, "energy": chosen.energy_knm, "reaction": chosen.reaction.value}
    return words("berth.fender", fender=fender_name(chosen, words), use=100 * chosen.utilisation, **figures)


def candidates_table(selection: Selection, words: Words, most: int | None = None) -> Table:
    """With `most`, so many of the adequate ones and so many of the others; the one in use is always there."""

    def verdict(item: Candidate) -> str:
        reasons = (
            words("berth.fails_on", check=words.word(f.check), value=f.value, limit=f.limit) for f in item.failures
        )
        return "; ".join(reasons) or words("berth.chosen" if item is selection.chosen else "berth.adequate")

    adequate = [item for item in selection.candidates if not item.failures]
    shown = adequate[:most] + list(selection.candidates[len(adequate) :][:most])
    if selection.chosen and not any(item is selection.chosen for item in shown):
        shown.insert(0, selection.chosen)
    rows: list[list[Cell]] = [
        [
            fender_name(item, words),
            Num(item.capacity.value, 0),
            Num(item.reaction.value, 0),
            Num(item.utilisation),
            Num(item.efficiency),
            verdict(item),
        ]
        for item in shown
    ]
    head = columns(words, "fender", "capacity", "reaction", "utilisation", "efficiency", "verdict")
    return Table(head, rows, [index for index, item in enumerate(shown) if item is selection.chosen])


def particulars_table(chosen: Candidate, words: Words) -> Table:
    """The chosen fender as it is fitted, with its panel and chains or its pile."""
    figures: dict[str, Num] = {
        "angle": Num(chosen.angle_deg, 1),
        "time": Num(chosen.compression_time_s, 1),
        "projection": Num(chosen.projection),
        "deflection": Num(chosen.deflection),
        "clearance": Num(chosen.clearance),
        "spacing": Num(chosen.spacing),
        "pressure": Num(chosen.pressure_kpa, 0),
    }
    if panel := chosen.panel:
        figures |= {"panel_width": Num(panel.width), "panel_height": Num(panel.height), "panel_mass": Num(panel.mass_t)}
        figures |= {key: Num(term.value, 0) for key, term in panel.moments.items()}
        figures |= {"shear": Num(panel.shear_kn, 0), "peak": Num(panel.peak_ratio), "movement": Num(panel.movement)}
        for chain in panel.chains:
            figures |= {
                f"{chain.kind}_chain": Num(chain.breaking_kn, 0),
                f"{chain.kind}_size": Num(chain.diameter_mm, 1),
            }
    if pile := chosen.pile:
        figures |= {"pile_energy": Num(pile.energy.value, 0), "pile_stress": Num(pile.stress.value, 0)}
        figures |= {"freeboard": Num(pile.freeboard)}
    rows: list[list[Cell]] = [
        [words(f"berth_row.{key}"), cell] for key, cell in figures.items() if cell.value is not None
    ]
    return Table([fender_name(chosen, words), ""], rows)


def contacts_table(selection: Selection, words: Words) -> Table:
    rows: list[list[Cell]] = [
        [words(f"berth.{item.centred}"), Num(item.fenders, 0), Num(item.deflection_pct, 0), Num(item.reaction_kn, 0)]
        for item in selection.contacts
    ]
    return Table(columns(words, "bow", "in_contact", "deflection", "total_reaction"), rows)


def loads_table(loads: Sequence[tuple[str, Load]], words: Words) -> Table:
    """Each with its vessel's name."""
    rows: list[list[Cell]] = [
        [
            f"{vessel}, {state(load.loading.name, load.level.name, words)}",
            METHODS[load.method],
            *(Num(kn, 0) for kn in (load.wind_load_kn, load.current_load_kn)),
            *(Num(kn, 0) for kn in (load.along_kn, load.across_kn, load.total_kn)),
        ]
        for vessel, load in loads
    ]
    greatest = max(range(len(loads)), key=lambda index: loads[index][1].total_kn)
    return Table(columns(words, "", "method", "wind", "current", "along", "across", "total"), rows, [greatest])


def lines_table(holding: Holding, words: Words) -> Table:
    def cells(line: Line) -> list[Cell]:
        worst = line.worst
        case = f"{METHODS[worst.method]}, {state(worst.loading, worst.level, words)}"
        figures = Num(line.count, 0), Num(line.tension_kn, 0), Num(line.each_kn, 0), Num(line.slope_deg, 0)
        return [
            words(f"berth.{line.name}"),
            *figures,
            case,
            Num(worst.wind_angle_deg, 0),
            Num(worst.current_angle_deg, 0),
        ]

    head = columns(words, "lines", "count", "tension", "each", "slope", "governed_by", "wind_angle", "current_angle")
    return Table(head, [cells(line) for line in holding.lines])


def bollards_line(bollards: Bollards | None, words: Words) -> str:
    return words("berth.bollards", **vars(bollards)) if bollards else words("berth.unheld")
