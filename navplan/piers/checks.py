"""What is wrong or doubtful in a floating pier."""

from navplan.notes import Notes, Place, Verdict
from navplan.piers.anchoring import LEAST_HEIGHT
from navplan.piers.parts import Floating, Laden, Mooring
from navplan.study.piers import Pontoon
from navplan.units import EPSILON

# Each leaves its loads, its lines or the water under it in doubt.
_UNKNOWNS = (
    *("weather_missing", "waves_unknown", "pier_waves", "pier_yaws"),
    *("no_levels", "pier_anchor_unsurveyed", "pier_anchor_high"),
    *("pier_unsurveyed", "danger_unknown", "pier_drifts_aground", "pier_survey_aground"),
)


def verdict(place: Place, notes: Notes) -> Verdict:
    own = [found for found in notes.findings if found.place == place]
    if any(found.severity == "violation" for found in own):
        return "fails"
    return "unproven" if any(found.code in _UNKNOWNS for found in own) else "holds"


def check_loading(pontoon: Pontoon, laden: Laden, place: Place, notes: Notes) -> None:
    name, stability, least = laden.name, laden.stability, pontoon.criteria
    if stability is None:
        most = laden.mass_t * pontoon.height / laden.draught.value
        notes.find("pier_sinks", place, loading=name, mass=laden.mass_t, most=most)
        return
    if stability.gm.value <= 0:
        notes.find("pier_unstable", place, loading=name, gm=stability.gm.value, km=stability.km.value)
    elif not stability.meets["gm"]:
        notes.find("pier_gm", place, loading=name, gm=stability.gm.value, least=least.gm)
    if stability.attitude is None:
        notes.find("pier_capsizes", place, loading=name)
        return
    if not stability.meets["freeboard"]:
        rest = stability.attitude
        notes.find(
            "pier_awash", place, loading=name, under=-rest.freeboard, heel=abs(rest.heel_deg), trim=abs(rest.trim)
        )
    if not stability.meets["gz"]:
        notes.find("pier_gz", place, loading=name, gz=stability.greatest_gz, least=least.gz)
    if not stability.meets["gz_angle"]:
        notes.find("pier_gz_angle", place, loading=name, angle=stability.greatest_gz_deg, least=least.gz_angle_deg)


def check_grounding(floating: Floating, place: Place, notes: Notes) -> None:
    if floating.depth is None:
        return
    draught, name = floating.deepest
    water = floating.depth + floating.levels["lowest"]
    if name and draught >= water:
        notes.find("pier_aground", place, loading=name, draught=draught, water=max(water, 0.0))


def check_mooring(floating: Floating, mooring: Mooring, greatest_yaw_deg: float, place: Place, notes: Notes) -> None:
    rules = floating.given.anchoring
    if mooring.utilisation > 1 + EPSILON:
        strengths = {"breaking": mooring.breaking_load.value, "required": mooring.required.value}
        notes.find("pier_chain_weak", place, size=mooring.chain_mm, grade=mooring.grade, **strengths)
    if lifted := [line for line in mooring.lines if line.uplift > 0]:
        numbers = ", ".join(str(line.number) for line in lifted)
        notes.find("pier_anchor_lifted", place, lines=numbers, uplift=max(line.uplift for line in lifted))
    if high := [line for line in mooring.lines if line.pulls["lowest"].height <= LEAST_HEIGHT]:
        notes.find("pier_anchor_high", place, lines=", ".join(str(line.number) for line in high))
    farthest = max(mooring.riding, key=lambda case: case.offset)
    if rules.max_offset and farthest.offset > rules.max_offset:
        notes.find(
            "pier_offset", place, offset=farthest.offset, most=rules.max_offset, level_word=f"pier_{farthest.level}"
        )
    if (yaw := max(case.yaw_deg for case in mooring.riding)) > greatest_yaw_deg:
        notes.find("pier_yaws", place, yaw=yaw)
    for laden in floating.loadings:
        if laden.stability is None or not laden.stability.meets["freeboard"]:
            continue
        attitudes = [case.attitude for case in mooring.riding if case.loading == laden.name]
        afloat = [attitude for attitude in attitudes if attitude]
        worst = min(afloat, key=lambda attitude: attitude.freeboard) if afloat == attitudes else None
        if worst is None or (worst.freeboard < 0 and abs(worst.heel_deg) > laden.stability.greatest_gz_deg):
            notes.find("pier_dragged_under", place, loading=laden.name)
        elif worst.freeboard < 0:
            notes.find("pier_dips", place, loading=laden.name, under=-worst.freeboard, heel=abs(worst.heel_deg))
