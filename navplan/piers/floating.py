"""A pier worked out wherever it lies: for a study, and for the calculator."""

from dataclasses import replace

from navplan.methods.heel import WATER_DENSITY
from navplan.notes import Notes, Place, Source
from navplan.piers import checks
from navplan.piers.anchoring import Anchorer, Ground
from navplan.piers.loads import Flows, load
from navplan.piers.parts import Floating
from navplan.piers.stability import float_loading
from navplan.study.piers import Pontoon

_ANCHORING: dict[str, Source] = {"grade": "U", "safety_factor": "U", "pretension_pct": "U", "eccentricity": "U"}


def work_out(pontoon: Pontoon, flows: Flows | None, ground: Ground | None, place: Place, notes: Notes) -> Floating:
    """Without `flows` it has no loads, and without `ground` no anchor lines."""
    density = WATER_DENSITY[pontoon.water]
    notes.assume_defaults(place, pontoon, {"water": "N"})
    notes.assume_defaults(place, pontoon.criteria, dict.fromkeys(("gm", "gz", "gz_angle_deg"), "P"), "criteria.")
    water_depth = ground.depth + ground.levels["lowest"] if ground else None
    loadings, loaded = [], []
    for loading in pontoon.loadings:
        laden = float_loading(pontoon, loading, density)
        checks.check_loading(pontoon, laden, place, notes)
        if flows and laden.stability:
            loads, cases = load(pontoon, loading, laden, flows, density, water_depth, place, notes)
            laden = replace(laden, loads=loads)
            loaded += [(laden, cases)] if laden.stability and laden.stability.attitude else []
        loadings.append(laden)
    if flows and not any(weight.lateral_windage_m2 for laden in loadings for weight in laden.weights):
        notes.find("pier_bare_deck", place)

    mooring = None
    if ground and loaded:
        anchorer = Anchorer(pontoon, loaded, density, ground)
        notes.assume_defaults(place, pontoon.anchoring, _ANCHORING, "anchoring.")
        if pontoon.anchoring.fairlead_height is None:
            notes.assume(place, "anchoring.fairlead_height", anchorer.fairlead_height, "N")
        if pontoon.anchoring.lines is None:
            notes.assume(place, "anchoring.lines", "4 × 45°", "N")
        if (mooring := anchorer.moor()) is None:
            notes.find("pier_adrift", place)
    wind, current = (float(flows.wind.max()), float(flows.current.max())) if flows else (0.0, 0.0)
    depth, levels = (ground.depth, ground.levels) if ground else (None, {})
    floating = Floating(pontoon, density, wind, current, depth, levels, tuple(loadings), mooring)
    checks.check_grounding(floating, place, notes)
    if flows and mooring:
        checks.check_mooring(floating, mooring, flows.greatest_yaw_deg, place, notes)
    return floating
