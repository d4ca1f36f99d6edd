"""`navplan cfd`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from navplan.errors import InputError, suggest
from navplan_api.cli.options import Lang


def cfd(
    study: Annotated[Path, typer.Argument(help="A study with a floating pier.", show_default=False)],
    out: Annotated[Path, typer.Option(help="The folder for the two cases and cfd.json.", metavar="DIR")] = Path("cfd"),
    pier: Annotated[str | None, typer.Option(metavar="NAME", help="Needed if the study has several.")] = None,
    loading: Annotated[str | None, typer.Option(metavar="NAME", help="By default, the pier's first.")] = None,
    angle: Annotated[float, typer.Option(metavar="DEG", min=0, max=360, help="Of the current, off the bow.")] = 90,
    refine: Annotated[
        float, typer.Option(metavar="X", min=0.25, max=4, help="Scales both meshes' cells each way.")
    ] = 1,
    no_run: Annotated[bool, typer.Option("--no-run", help="Only write the cases, or read their results.")] = False,
    lang: Annotated[Lang, typer.Option(help="The language of the answer.")] = Lang.en,
) -> None:
    """Check a pier's drag in its design current with OpenFOAM, on two meshes. Exit with 1 if a run gives no result."""
    import math

    from navplan import load_study
    from navplan.exports.document import plain
    from navplan.notes import Notes
    from navplan.piers.cfd.drag import check_drag
    from navplan.piers.sizing import design_pier
    from navplan.readers.site import open_site
    from navplan_api.cli.screen import console, progress_bar
    from navplan_api.cli.terminal import print_findings, print_table
    from navplan_maps.answers.piers_cfd import drag_answer
    from navplan_maps.text import Words

    if math.isnan(angle + refine):
        raise InputError("navplan cfd", "", "--angle or --refine is not a number", "Give a number.")
    loaded, notes = load_study(study), Notes()
    with open_site(loaded, notes) as site:
        piers = {entry[0]: entry for entry in site.piers}
        if not piers:
            raise loaded.error("piers", "the study has no floating pier", "Add one under [[piers]].")
        name = next(iter(piers)) if pier is None and len(piers) == 1 else pier
        if name is None or name not in piers:
            found = "the study has several piers" if name is None else f"no pier is named '{name}'"
            raise InputError("navplan cfd", "--pier", found, suggest(name or "", piers))
        sized = design_pier(site, (), *piers[name], notes)
    with progress_bar() as progress:
        check = check_drag(
            sized, out, loading=loading, angle_deg=angle, refinement=refine, run=not no_run, progress=progress
        )
    (out / "cfd.json").write_text(json.dumps(plain(check), ensure_ascii=False, indent=2), encoding="utf-8")

    screen, words = console(), Words(lang.value)
    for part in drag_answer(check, out, words):
        if isinstance(part, str):
            screen.print(part, soft_wrap=True)
        else:
            print_table(screen, part, words)
    # The force rests on the current and the levels, so a stand-in for either is shown.
    doubts = [found for found in notes.findings if found.code in ("weather_missing", "no_levels")]
    print_findings(screen, [found for found in doubts if found.values.get("variable") != "wind"], words)
    if check.status not in ("converged", "written"):
        raise typer.Exit(1)
