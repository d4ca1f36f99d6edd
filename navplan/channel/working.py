"""A passage's allowances worked step by step, as an engineer would check them by hand.

Each step is evaluated from the very text that the report prints, apart from the functions in `methods`.
The tests hold the two in agreement, so a printed formula cannot drift from the one that sized the channel.
"""

import math
import re
from collections.abc import Mapping
from functools import cache
from types import CodeType

from navplan.channel.parts import DepthCase
from navplan.channel.passage import Passage
from navplan.methods import heel, squat
from navplan.methods.japanese import PITCH_FROM_LENGTH
from navplan.notes import SYMBOL, Source, Term
from navplan.units import KNOT, G

_OPERATORS = {"·": "*", "−": "-", "²": "**2", "³": "**3", "^": "**", "√": "sqrt", "°": "*π/180"}
_FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "sin", "cos", "asin", "exp", "tanh")}


@cache
def _compiled(formula: str) -> CodeType:
    named = SYMBOL.sub(lambda match: f"values[{match[0]!r}]", formula)
    return compile(
        re.sub("|".join(map(re.escape, _OPERATORS)), lambda match: _OPERATORS[match[0]], named), formula, "eval"
    )


class Sheet:
    """Known values, and the steps that add to them. The formulas are this module's own, never a user's."""

    def __init__(self, values: Mapping[str, object]) -> None:
        self.values = {key: value for key, value in values.items() if isinstance(value, float | int)}
        self._steps: list[Term] = []

    def step(self, symbol: str, formula: str, unit: str = "", source: Source = "P") -> float:
        names = {"__builtins__": {"min": min, "max": max, "abs": abs}, "π": math.pi, "values": self.values}
        value = float(eval(_compiled(formula), names | _FUNCTIONS))
        inputs = {name: self.values[name] for name in SYMBOL.findall(formula)}
        self._steps.append(Term(symbol, value, formula, source, inputs, unit))
        self.values[symbol] = value
        return value

    def take(self) -> tuple[Term, ...]:
        """The steps since the last call."""
        steps, self._steps = tuple(self._steps), []
        return steps


def working(passage: Passage, case: DepthCase, side_slope: float) -> dict[str, tuple[Term, ...]]:
    """Under `section`, each squat formula's name, `heel` and `waves`."""
    ship = passage.ship
    hull = {"Lpp": ship.lpp, "B": ship.beam, "T": ship.draught, "Cb": ship.block_coefficient, "g": G}
    sheet = Sheet(hull | {"Vk": passage.speed / KNOT, "n": side_slope, **case.terms["squat"].inputs})
    kind = str(case.terms["squat"].inputs["type"])
    groups = {"section": _section(sheet, kind), **_squats(sheet, kind, passage)}
    known = hull | {"∇": ship.volume}
    if case.terms["heel"].inputs:
        groups["heel"] = _heel(Sheet(known | dict(case.terms["heel"].inputs)), passage)
    if (motion := case.terms["waves"]).inputs:
        sheet = Sheet(known | dict(motion.inputs))
        if "Tp" in motion.inputs:
            groups["waves"] = _japanese(sheet, bool(motion.inputs["Z2_given"]))
        else:
            sheet.step("Z", motion.method, "m")
            groups["waves"] = sheet.take()
    return groups


def _section(sheet: Sheet, kind: str) -> tuple[Term, ...]:
    sheet.step("V", "Vk·1852/3600", "m/s")
    sheet.step("Fnh", "V/√(g·h)")
    sheet.step("∇", "Cb·Lpp·B·T", "m³")
    if kind == "unrestricted":
        sheet.step("W", "7.04·B/Cb^0.85", "m", "S")
        sheet.step("Ac", "W·H", "m²")
    else:
        sheet.step("Ac", "W·H + n·H²", "m²")
    full = sheet.values["S"] < 0.98 * sheet.values["B"] * sheet.values["T"] / sheet.values["Ac"] - 1e-6
    sheet.step("S", "min(0.98·B·T/Ac, 0.95)" if full else "0.98·B·T/Ac")
    return sheet.take()


def _squats(sheet: Sheet, kind: str, passage: Passage) -> dict[str, tuple[Term, ...]]:
    values, groups = sheet.values, {}
    fnh = "Fnh" if values["Fnh"] <= squat.FROUDE_HELD else str(squat.FROUDE_HELD)

    def speed_and_section(*, corrected: bool) -> None:
        sheet.step("f", f"{fnh}²/√(1 − {fnh}²)")
        if corrected:
            s1 = sheet.step("s1", {"unrestricted": "0.03", "restricted": "S/K1", "canal": "S"}[kind])
            sheet.step("Ks", "7.45·s1 + 0.76" if s1 > 0.03 else "1")

    speed_and_section(corrected=False)
    values["Cs"] = squat.icorels_factor(values["Cb"])
    sheet.step("Sb", "Cs·(∇/Lpp²)·f", "m")
    groups["icorels"] = sheet.take()

    speed_and_section(corrected=True)
    sheet.step("Sb", "2.4·(∇/Lpp²)·f·Ks", "m")
    groups["huuska"] = sheet.take()

    speed_and_section(corrected=True)
    sheet.step("Sb", "1.46·(∇/Lpp²)·f·Ks + 0.5·Lpp·sin((∇/Lpp³)·f·Ks)", "m", "U")
    groups["tuck"] = sheet.take()

    if passage.settings.barrass_limit:
        sheet.step("K", "min(max(5.74·S^0.76, 1), 2)", source="S")
    else:
        sheet.step("K", "5.74·S^0.76")
    sheet.step("Sb", "K·Cb·Vk²/100", "m")
    groups["barrass3"] = sheet.take()

    sheet.step("Kb", "3.1/√(W/B)" if values["W"] / values["B"] < 9.61 else "1")
    sheet.step("Sb", "0.298·T·(h/T)^0.1725·Fnh^2.289·Kb", "m")
    groups["eryuzlu2"] = sheet.take()

    groups["romisch"] = _romisch(sheet, kind)

    sheet.step("c", "Cb·B/Lpp")
    sheet.step("Ve", "V" if kind == "unrestricted" else "V/(1 − S)", "m/s")
    sheet.step("Sb", "((0.7 + 1.5·T/h)·c + 15·(T/h)·c³)·Ve²/g", "m")
    return groups | {"yoshimura": sheet.take()}


def _romisch(sheet: Sheet, kind: str) -> tuple[Term, ...]:
    if kind != "canal":
        sheet.step("KU", "0.58·((h/T)·(Lpp/B))^0.125", source="S")
    if kind != "unrestricted":
        sheet.step("KC", "(2·sin(asin(1 − S)/3))^1.5", source="S")
        sheet.step("hm", "Ac/(W + 2·n·H)", "m", "S")
    if kind == "restricted":
        sheet.step("t", "hT/h" if 0 <= sheet.values["hT"] <= sheet.values["h"] else "min(max(hT/h, 0), 1)")
    critical = {
        "unrestricted": "KU·√(g·h)",
        "restricted": "(KU·(1 − t) + KC·t)·√(g·(h − t·(h − hm)))",
        "canal": "KC·√(g·hm)",
    }
    sheet.step("Vcr", critical[kind], "m/s", "S")
    sheet.step("r", "V/Vcr")
    sheet.step("CV", "8·r²·((r − 0.5)^4 + 0.0625)")
    sheet.step("CF", "max((10·Cb·B/Lpp)², 1)")
    sheet.step("Sb", "CV·CF·0.155·√(h/T)·T", "m")
    return sheet.take()


def _heel(sheet: Sheet, passage: Passage) -> tuple[Term, ...]:
    ship = passage.ship
    sheet.values |= {"AVL": ship.lateral_windage_m2, "AVF": ship.frontal_windage_m2, "xL": ship.windage_from_bow}
    sheet.values |= {"KGw": ship.windage_above_keel, "KG": ship.kg, "GM": ship.gm, "ρa": heel.AIR_DENSITY}
    if sheet.values["Vw"]:
        sheet.step("CY1", "0.509 + 4.904·AVL/Lpp² + 0.022·AVL/AVF", source="S")
        sheet.step("CY2", "0.0208 + 0.230·AVL/Lpp² − 0.075·xL/Lpp", source="S")
        sheet.step("CY3", "−0.357 + 0.943·AVL/Lpp² + 0.0381·Lpp/B", source="S")
        sheet.step("CWy", "abs(CY1·sin(θ°) + CY2·sin(2·θ°) + CY3·sin(3·θ°))", source="S")
        sheet.step("F", "0.5·ρa·CWy·AVL·Vw²", "N")
        sheet.step("φW", "abs(KGw − T/2)·F/(ρw·g·∇·GM)·180/π", "°")
    if passage.turn:
        sheet.step("φR", "Cφ·abs(KG − T/2)·Vc²/(g·R·GM)·180/π", "°", "U")
    angle = "φW° + φR°" if sheet.values["φW"] + sheet.values["φR"] <= 90 else "90°"
    sheet.step("ZH", f"Fk·(B/2)·sin({angle})", "m")
    return sheet.take()


def _japanese(sheet: Sheet, pitch_given: bool) -> tuple[Term, ...]:
    values = sheet.values
    sheet.step("λ", "g·Tp²/(2·π)·tanh(2·π·Dout/λ)", "m")
    sheet.step("Te", "λ/abs(λ/Tp + V·cos(ψ°))", "s", "U")
    if values["Z3"]:
        slope = sheet.step("Φ", "360·(0.35·Hs/λ)·sin(ψ°)", "°", "U")
        sheet.step("Z3", f"0.35·Hs + (B/2)·sin({'7·Φ°' if 7 * slope <= 90 else '90°'})", "m")
    if not pitch_given and values["λ"] >= PITCH_FROM_LENGTH * values["Lpp"] and values["Z2"] >= values["Z3"]:
        for symbol, formula in (
            ("k", "2·π/λ"),
            ("b", "Cb·B"),
            ("ke", "abs(k·cos(ψ°))"),
            ("x", "max(ke·Lpp/2, 0.001)"),
            ("α", "1 + V·√(k/g)·cos(ψ°)"),
            ("A", "2·sin(k·b·α²/2)·exp(−k·T·α²)"),
            ("q", "exp(−ke·T)·√((1 − k·T)² + (A²/(k·b·α³))²)"),
            ("F", "q·sin(x)/x"),
            ("G", "3·q·ke·(sin(x) − x·cos(x))/x³"),
            ("η", "1/√((1 − 2·k·T·α²)² + (A²/(k·b·α²))²)"),
        ):
            sheet.step(symbol, formula, source="S")
        sheet.step("Z2", "(Hs/2)·η·√(F² + (G·Lpp/2)²)", "m", "S")
    sheet.step("Z", "max(Z2, Z3)", "m")
    return sheet.take()
