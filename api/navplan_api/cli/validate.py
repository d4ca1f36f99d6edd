"""`navplan validate`: the published cases, for the terminal and for the manual."""

from collections.abc import Sequence

from rich.padding import Padding
from rich.text import Text

from navplan.published import Case
from navplan_api.cli.screen import console

_STYLES = {"agrees": "green", "differs": "yellow", "FAILS": "bold red"}


def print_cases(cases: Sequence[Case]) -> None:
    screen = console()
    for case in cases:
        screen.print(case.name, style="bold underline")
        for row in case.comparisons:
            screen.print(Text.assemble((f"{row.status:8}", _STYLES[row.status]), row.what))
            lines = [f"printed  {row.printed}", f"navplan  {row.shown}", *filter(None, [row.cause])]
            screen.print(Padding(Text("\n".join(lines)), (0, 0, 0, 8), expand=False))
        screen.print()
    statuses: list[str] = [row.status for case in cases for row in case.comparisons]
    counts = (statuses.count(status) for status in _STYLES)
    screen.print("{} rows agree, {} differ for the cause given, {} fail.".format(*counts), style="bold")


def as_markdown(cases: Sequence[Case]) -> str:
    lines = []
    for case in cases:
        lines += [
            f"### {case.name}",
            "",
            "| Figure | Printed | navplan | Cause of the difference |",
            "|---|---|---|---|",
        ]
        for row in case.comparisons:
            printed, ours = (figures.replace(" ", "; ") for figures in (row.printed, row.shown))
            lines.append(f"| {row.what} | {printed} | {ours} | {'FAILS' if row.status == 'FAILS' else row.cause} |")
        lines.append("")
    return "\n".join(lines)
