"""KEY=VALUE arguments, as the tables of a study."""

import re
from collections.abc import Sequence
from typing import Any

from navplan.errors import InputError
from navplan.study.settings import overlay


def parse_pairs(pairs: Sequence[str]) -> dict[str, Any]:
    """`allowances.net_ukc=1` sets a key of an inner table. A decimal comma will do, unless it could group thousands."""
    values: dict[str, Any] = {}
    seen = set()
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not (key and equals) or key in seen:
            found = f"'{key}' is given twice" if key in seen else f"'{pair}' is not key=value"
            remedy = "Write each once, with no space around the = and with quotes around a value that has spaces."
            raise InputError("the command line", "", found, remedy)
        seen.add(key)
        value: Any = text.replace(",", ".") if re.fullmatch(r"-?(\d+,(\d{1,2}|\d{4,})|0,\d+)", text) else text
        if key.rpartition(".")[2] == "columns":
            value = [name.strip(' "[]') for name in text.split(",")]
        for name in reversed(key.split(".")):
            value = {name: value}
        values = overlay(values, value)
    return values
