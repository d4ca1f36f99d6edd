"""Bundled studies and catalogues."""

from pathlib import Path

EXAMPLES = Path(__file__).parent / "examples"
VESSELS = Path(__file__).parent / "vessels.csv"
PUBLISHED = Path(__file__).parent / "published"
TEMPLATE = Path(__file__).parent / "new_study.toml"
