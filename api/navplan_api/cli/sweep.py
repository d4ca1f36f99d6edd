"""`navplan sweep`."""

import json
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from navplan.errors import InputError
from navplan_api.cli.options import Lang, Scheduler

if TYPE_CHECKING:
    from navplan.sweeps import Alternative
    from navplan_maps.text import Words


def sweep(
    study: Annotated[Path, typer.Argument(help="The study file, in TOML.", show_default=False)],
    vary: Annotated[
        list[str],
        typer.Option(metavar="KEY=A,B,...", help="A key and its values, such as routes.speed_kn=8,10,12. Repeat it."),
    ],
    out: Annotated[Path | None, typer.Option(metavar="X.csv", help="Also write the table.", show_default=False)] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
    lang: Annotated[Lang, typer.Option(help="The language of the table.")] = Lang.en,
    scheduler: Scheduler = None,
) -> None:
    """Design a study for every combination of some values, and compare the alternatives in one table."""
    from navplan import sweeps
    from navplan.exports.document import plain
    from navplan.workers import cluster
    from navplan_api.cli.screen import progress_bar
    from navplan_maps.text import Words

    varied, words = parse_values(vary), Words(lang.value)
    if out and out.suffix.lower() != ".csv":
        raise InputError(out, "", "the table is written as CSV", "Give a name that ends in .csv.")
    with cluster(scheduler), progress_bar() as progress:
        found = sweeps.sweep(study, varied, progress, out=out)
    if not any(item.figures for item in found):
        raise InputError(study, "", "no alternative can be designed", f"The first: {found[0].error}")
    if as_json:
        typer.echo(json.dumps({"alternatives": plain(found)}, indent=2))
    else:
        _print(found, words)
    if out:
        _write(found, words, out)


def parse_values(pairs: Sequence[str]) -> dict[str, list[Any]]:
    """As in the study file, but text needs no quotes. Semicolons between the values allow decimal commas."""
    varied: dict[str, list[Any]] = {}
    for pair in pairs:
        key, _, text = (part.strip() for part in pair.partition("="))
        values = _as_toml(f"[{text}]")
        if not isinstance(values, list):
            values = [_as_toml(part.strip()) for part in text.split(";" if ";" in text else ",")]
        if not (key and values) or "" in values or key in varied:
            found = f"'{key}' is given twice" if key in varied else f"'{pair}' is not a key with its values"
            raise InputError("--vary", "", found, "Write each once, such as routes.speed_kn=8,10,12.")
        varied[key] = values
    return varied


def _as_toml(text: str) -> Any:
    for spelling in (text, text.replace(",", ".")) if text[:1] != "[" else (text,):
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(f"value = {spelling}")["value"]
    return text


def _print(found: Sequence["Alternative"], words: "Words") -> None:
    from navplan_api.cli.screen import console
    from navplan_api.cli.terminal import print_table
    from navplan_maps.alternatives import comparison, remarks

    screen, table = console(), comparison(found, words)
    if any(item.figures and item.figures.synthetic for item in found):
        screen.print(words("label.synthetic"), style="bold yellow")
    print_table(screen, table, words)
    screen.print(words("summary.sweep_key"), style="dim")
    for number, item in enumerate(found, start=1):
        if remark := remarks(item, words):
            screen.print(f"{number}. {remark}")
    for index in table.strong:
        screen.print(words("summary.sweep_least", number=index + 1), style="bold")


def _write(found: Sequence["Alternative"], words: "Words", out: Path) -> None:
    from navplan.drafts import drafted
    from navplan_maps.alternatives import sheet
    from navplan_maps.sheet import write_csv

    with drafted(out) as draft:
        write_csv(sheet(found, words), words, draft)
