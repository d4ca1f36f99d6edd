"""Bundled studies and catalogues."""

from pathlib import Path

EXAMPLES = Path(__file__).parent / "examples"
VESSELS = Path(__file__).parent / "vessels.csv"
FENDERS = Path(__file__).parent / "fenders.csv"
PUBLISHED = Path(__file__).parent / "published"
TEMPLATE = Path(__file__).parent / "new_study.toml"
