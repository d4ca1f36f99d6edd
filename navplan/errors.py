"""The one error that impossible input raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class InputError(ValueError):
    """Input that cannot be designed on: the file, the place in it, what was found and what to do."""

    def __init__(self, file: str | Path, place: str, found: str, remedy: str) -> None:
        super().__init__(str(file), place, found, remedy)
        self.file = str(file)
        self.place = place
        self.found = found
        self.remedy = remedy

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.found}. {self.remedy}".strip()


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for a word that is not among the choices."""
    known = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), known, n=1)
    if close:
        return f"Did you mean '{known[close[0]]}'?"
    return f"Use one of: {', '.join(known.values())}." if known else "None is defined."
