"""A floating pier near Itacoatiara, by Machado and Justino Filho (UFRJ), recomputed from the bundled example."""

from collections.abc import Iterator, Sequence

from navplan.notes import Notes
from navplan.piers.parts import Floating
from navplan.piers.sizing import design_piers
from navplan.published.record import Case, Comparison
from navplan.readers.site import open_site
from navplan.study.load import load_study
from navplan_data import EXAMPLES

_SHARE = 0.001


def cases() -> Iterator[Case]:
    notes = Notes()
    with open_site(load_study(EXAMPLES / "itacoatiara" / "study.toml"), notes) as site:
        (pier,) = design_piers(site, (), notes)
    yield Case("Itacoatiara floating pier", (*_stability(pier.floating), *_loads(pier.floating)))


def _stability(pier: Floating) -> Iterator[Comparison]:
    both = [laden.stability for laden in pier.loadings if laden.stability]
    yield Comparison("Light, loaded: draught (m)", "1.317 1.524", [item.draught.value for item in pier.loadings], 0.01)
    yield Comparison("GM (m)", "0.94 0.87", [item.gm.value for item in both], 0.01)
    yield Comparison("Greatest GZ (m)", "0.445 0.249", [item.greatest_gz for item in both], 0.01)
    yield Comparison("Heel at the greatest GZ (°)", "36.8 36.4", [item.greatest_gz_deg for item in both], 1.5)


def _loads(pier: Floating) -> Iterator[Comparison]:
    def row(what: str, printed: str, kilonewtons: Sequence[float]) -> Comparison:
        least = min(abs(float(figure)) for figure in printed.split())
        return Comparison(f"{what} (N)", printed, [1000 * force for force in kilonewtons], _SHARE * least)

    printed = (
        ("486.89 1081.97 1440.71", "-19868.48 44152.19 73562.86", "-85.09 38.31"),
        ("772.86 1799.76 2624.08", "-24428.28 54285.06 91673.22", "-98.47 44.31"),
    )
    scenarios = [laden.loads.scenarios for laden in pier.loadings if laden.loads]
    for name, (oblique, abeam), (wind, current, friction) in zip(("Light", "Loaded"), scenarios, printed, strict=True):
        yield row(f"{name}: wind at 45°, along and across, and at 90°", wind, [*oblique.wind, abeam.wind[1]])
        yield row(
            f"{name}: current at 135°, along and across, and at 90°", current, [*oblique.current, abeam.current[1]]
        )
        yield row(f"{name}: friction at 135°, along and across", friction, oblique.friction)
    cause = "The study's Reynolds number holds cos 90°, which its computer took as 6·10⁻¹⁷. Ours is that of the beam."
    frictions = [1000 * abeam.friction[1] for _, abeam in scenarios]
    yield Comparison("Light, loaded: friction at 90° (N)", "18.21 21.06", frictions, 0.05, cause, "82.6 95.6")
    yield Comparison("Design load, over all headings (kN)", "94.32", [pier.design_load or 0], _SHARE * 94.32)
