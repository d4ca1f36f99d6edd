"""The manual: its commands run and print what it quotes, it names all that is public, and its links hold."""

import json
import os
import re
import shlex
import shutil
import sys
import tomllib
from pathlib import Path

import geopandas
import pytest
import shapely
import typer

import navplan
from navplan_api.cli import app, main
from navplan_api.examples import copy_example
from navplan_maps.styles import STYLES
from studies import at, route, save, study

ROOT = Path(__file__).parents[1]
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in (ROOT / "README.md", ROOT / "NOTICE.md", *sorted(ROOT.glob("docs/*.md")))
}
TUTORIALS = "docs/tutorial.md", "docs/tutorial.pt.md"
COMMANDS = typer.main.get_command(app).commands
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

# These are only parsed. Other tests run their like.
NOT_RUN = re.compile(
    r"navplan (serve|cfd) | --scheduler "  # They need a server, OpenFOAM or a cluster.
    r"| (demo|florianopolis)/study.toml "  # The whole example is slow.
    r"| (chart.000|table.pdf|survey.laz) "  # Files that the reader brings.
)


def blocks(page, language):
    return [body for found, body in FENCE.findall(PAGES[page]) if found == language]


def lines(block):
    return [words for line in block.replace("\\\n", " ").splitlines() if (words := shlex.split(line, comments=True))]


def commands(page):
    return [words for block in blocks(page, "sh") for words in lines(block) if words[0] == "navplan"]


def is_run(words):
    return not NOT_RUN.search(" ".join(words) + " ")


def squeezed(text):
    return " ".join(re.sub("─+", "", text).split())


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, in a new folder, and gives what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "110")
    monkeypatch.setenv("NAVPLAN_CORES", "1")

    def call(words):
        monkeypatch.setattr(sys, "argv", words)
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        assert stop.value.code == 0, f"{shlex.join(words)}\n{err}"
        return out

    return call


@pytest.mark.parametrize("page", TUTORIALS)
def test_the_tutorial_does_what_it_says(page, run):
    """A `toml` block is the file that it names, a `diff` is an edit to it, and `text` is from the last command."""
    printed, file = "", None
    for language, body in FENCE.findall(PAGES[page]):
        if language == "toml":
            file = Path(body.splitlines()[0].removeprefix("# "))
            assert file.exists()
            file.write_text(body, encoding="utf-8")
        elif language == "diff":
            old, new = (f"\n{line[1:]}\n" for line in body.splitlines())
            file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        elif language == "text":
            assert [line for line in body.splitlines() if squeezed(line) not in squeezed(printed)] == [], printed
        else:
            assert language == "sh"
            for words in lines(body):
                if words[0] == "navplan":
                    printed = run(words) if is_run(words) else ""
                elif words != ["pip", "install", "."]:
                    {"cd": os.chdir, "cp": shutil.copy}[words[0]](*words[1:])

    assert [path for path in re.findall(r"`(out/.+?)`", PAGES[page]) if not Path(path).is_file()] == []
    document = json.loads(Path("out/design.json").read_bytes())
    assert {"squat_none_fits", "synthetic_bed"} <= {finding["code"] for finding in document["findings"]}

    reference = PAGES["docs/outputs.md"]
    written = [path.relative_to("out").as_posix() for path in Path("out").rglob("*") if path.is_file()]
    unnamed = [name for name in written if not re.search(f"`({name}|{name.split('/')[0]}/)`", reference)]
    assert unnamed + [key for key in document if f"`{key}`" not in reference] == []


def test_both_tutorials_design_the_same_study():
    english, portuguese = ([tomllib.loads(block) for block in blocks(page, "toml")] for page in TUTORIALS)
    assert english == portuguese


@pytest.fixture
def reader_files(tmp_path):
    """Small stand-ins for the files that the pages take a reader to have."""
    save(tmp_path, study(route((0, 0), (0, 800))), 12, cell=50)
    soundings = (at(x, y) for x in range(0, 100, 10) for y in range(0, 100, 10))
    (tmp_path / "survey.xyz").write_text("".join(f"{x} {y} 12\n" for x, y in soundings))
    axis = shapely.LineString([at(0, 0), at(0, 2000)])
    geopandas.GeoDataFrame(geometry=[axis], crs="EPSG:31982").to_file(tmp_path / "axis.gpkg")
    shutil.copy(copy_example("florianopolis", tmp_path / "example").with_name("tide_constants.csv"), tmp_path)


@pytest.mark.usefixtures("reader_files")
@pytest.mark.parametrize("page", [page for page in PAGES if page not in TUTORIALS and any(map(is_run, commands(page)))])
def test_a_pages_quick_commands_run(page, run):
    for words in filter(is_run, commands(page)):
        assert run(words)


@pytest.mark.usefixtures("reader_files")
def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (code,) = blocks("docs/outputs.md", "python")
    exec(code, {})
    assert (tmp_path / "out" / "map.html").exists()


def test_the_readme_counts_the_published_rows(run):
    agree, differ = re.search(r"(\d+) rows agree, (\d+) differ", run(["navplan", "validate"])).groups()
    assert f"{agree} rows agree and {differ} differ" in squeezed(PAGES["README.md"])


@pytest.mark.parametrize("page", PAGES)
def test_every_command_and_flag_exists(page):
    for _, name, *arguments in (words for words in commands(page) if words[1] != "--version"):
        COMMANDS[name].make_context(name, arguments)  # Raises on a flag or a value that the command would refuse.
    for name, rest in re.findall(r"`navplan\s+([a-z]+)([^`]*)`", FENCE.sub("", PAGES[page])):
        flags = {flag for parameter in COMMANDS[name].params for flag in parameter.opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= flags | {"--help"}, name


def study_keys():
    schema = navplan.Study.model_json_schema()
    return {key for table in (schema, *schema["$defs"].values()) for key in table.get("properties", ())}


def leaves(table):
    for key, value in table.items():
        tables = [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)]
        if not tables:
            yield key
        elif key != "columns":
            yield from (leaf for inner in tables for leaf in leaves(inner))


def test_every_toml_block_parses_and_has_a_studys_keys():
    used = {(page, key) for page in PAGES for block in blocks(page, "toml") for key in leaves(tomllib.loads(block))}
    known = study_keys()
    assert used and sorted((page, key) for page, key in used if key not in known) == []


def test_the_templates_optional_tables_are_valid(run):
    run(["navplan", "init", "new"])
    file = Path("new/study.toml")
    head, optional = re.split(r"# The rest is optional.*", file.read_text(encoding="utf-8"))
    file.write_text(head + re.sub(r"(?m)^# ", "", optional), encoding="utf-8")
    loaded = navplan.load_study(file)
    assert loaded.tide and loaded.operations and loaded.alignment.no_go and loaded.berths


def test_the_manual_names_every_command_layer_and_page():
    missing = [name for name in COMMANDS if f"| `navplan {name}" not in PAGES["docs/outputs.md"]]
    missing += [name for name in STYLES if f"`{name}`" not in PAGES["docs/outputs.md"]]
    missing += [page for page in PAGES if page != "README.md" and f"]({page})" not in PAGES["README.md"]]
    assert missing == []


def test_the_manual_names_every_key():
    code = " ".join(span for text in PAGES.values() for span in re.findall(r"`+([^`]+)`+", text))
    in_a_range = {"c3", "c4", "c5"}  # "`c1` to `c6`"
    assert study_keys() - set(re.findall(r"\w+", code)) - in_a_range == set()


def anchors(path):
    """As GitHub makes them from headings."""
    headings = re.findall(r"(?m)^#+ (.+)$", FENCE.sub("", path.read_text(encoding="utf-8")))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", FENCE.sub("", PAGES[page])):
        path, _, anchor = link.partition("#")
        target = (ROOT / page).parent / path if path else ROOT / page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
