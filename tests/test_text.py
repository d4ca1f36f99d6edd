"""Every message exists in both languages, with the same values."""

import re
import string
import tomllib
from collections import Counter
from pathlib import Path

import navplan
import navplan_maps
from navplan.notes import catalogue
from navplan_maps.text import Words, phrases, translated_findings


def fields(text):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name}


def test_every_finding_is_translated_and_raised_somewhere():
    portuguese = translated_findings()
    source = "".join(file.read_text(encoding="utf-8") for file in Path(navplan.__file__).parent.rglob("*.py"))
    assert set(portuguese) == set(catalogue())
    assert set(re.findall(r'notes\.find\(\s*"(\w+)"', source)) <= set(catalogue())
    for code, entry in catalogue().items():
        assert f'"{code}"' in source or f"{code}=" in source, code
        assert fields(" ".join(portuguese[code])) == fields(entry["message"] + entry["remedy"]), code


def test_every_phrase_is_translated():
    for key, (english, portuguese) in phrases().items():
        assert english and portuguese and fields(english) == fields(portuguese), key


def test_numbers_follow_the_language_and_names_do_not():
    assert [Words(language).number(-1234.5) for language in ("en", "pt")] == ["−1,234.50", "−1.234,50"]
    assert Words().number(-0.001) == "0.00"
    assert Words("pt")("label.station", route="N. 1,5", station=1200) == "N. 1,5, progressiva 1.200 m"


def test_no_key_stands_in_two_files():
    def tables(folder, pattern):
        return [tomllib.loads(file.read_text(encoding="utf-8")) for file in folder.glob(pattern)]

    keys = Counter(code for table in tables(Path(navplan.__file__).parent / "findings", "*") for code in table)
    for table in tables(Path(navplan_maps.__file__).parent / "text", "*.phrases.toml"):
        keys.update(f"{name}.{key}" for name, group in table.items() for key in group)
    assert [key for key, count in keys.items() if count > 1] == []
