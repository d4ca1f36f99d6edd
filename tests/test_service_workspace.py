"""A workspace that an earlier navplan wrote opens whole. The stored one is never written anew."""

import io
import json
import shutil
import sqlite3
import tomllib
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import navplan
from navplan_api.http import database, service
from serving import accepted, designed, finished, in_process, refused
from studies import save, study

STORED = Path(__file__).with_name("stored") / "workspace-1"


@pytest.fixture
def stored(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "workspace")
    with closing(sqlite3.connect(folder / database.FILE)) as connection:
        connection.executescript((folder / "navplan.sql").read_text("utf-8"))
    return folder


def test_a_workspace_of_version_1_opens_whole(stored, monkeypatch):
    monkeypatch.setattr(service, "VERSION", "a later one")
    with in_process(stored, workers=1) as client:
        draft, baia = accepted(client.get("/studies"))
        assert [(each["name"], each["revision"]) for each in (draft, baia)] == [("Rascunho", 1), ("Baía Sul", 4)]
        assert client.get(f"/studies/{draft['id']}").json()["study"] == {"name": "Rascunho"}
        for revision, depth, bed in ((1, 9, None), (2, 9, b"7"), (3, 9, b"8"), (4, 10, b"8")):
            data = client.get(f"/studies/{baia['id']}?revision={revision}").json()["study"]
            archive = zipfile.ZipFile(
                io.BytesIO(client.get(f"/studies/{baia['id']}/archive?revision={revision}").content)
            )
            assert (data["routes"][0]["depth"], tomllib.loads(archive.read("study.toml").decode())) == (depth, data)
            assert [archive.read(name).split()[-1] for name in archive.namelist()[1:]] == ([bed] if bed else [])

        queued, cancelled, done = accepted(client.get(f"/studies/{baia['id']}/designs"))
        assert (cancelled["status"], cancelled["error"]) == ("failed", "It was cancelled.")
        assert (done["status"], done["label"], done["revision"]) == ("done", "Nove metros", 2)
        folder = STORED / "designs" / done["id"] / "layers-pt"
        for file in folder.rglob("*.*json"):
            name = file.relative_to(folder).as_posix()
            assert client.get(f"/designs/{done['id']}/files/{name}").content == file.read_bytes()
        findings = json.loads((folder / "design.json").read_bytes())["findings"]
        assert client.get(f"/designs/{done['id']}").json()["findings"] == findings
        # What it never wrote is not made by other formulas and passed off as the same design.
        assert "Another version" in refused(client.get(f"/designs/{done['id']}/files/report.pdf"), 409)["detail"]

        assert finished(client, queued["id"])["status"] == "done"
        for design in (done, queued):  # Each cuts 2 m over 100 by 200 m.
            (channel,) = client.get(f"/designs/{design['id']}/collections/channel/items").json()["features"]
            assert channel["properties"]["cut_m3"] == pytest.approx(40_000)


def test_a_workspace_of_plain_folders_is_taken_over(tmp_path):
    key, runs = "a" * 32, {"done": "b" * 32, "running": "c" * 32, "failed": "d" * 32}
    for folder in (key, "mine"):  # The second is the user's own, in a folder that was then given as the workspace.
        (tmp_path / "studies" / folder).mkdir(parents=True)
        save(tmp_path / "studies" / folder, study(), cell=100)
    for status, run in runs.items():
        (tmp_path / "designs" / run).mkdir(parents=True)
        record = {"id": run, "study": key, "status": status, "error": "No water." if status == "failed" else None}
        (tmp_path / "designs" / run / "run.json").write_text(json.dumps(record))
    out = shutil.copytree(next(STORED.glob("designs/*/layers-pt")), tmp_path / "designs" / runs["done"] / "out")
    (out / "map.html").write_text('<html lang="pt">')

    with in_process(tmp_path, workers=1) as client:
        assert [entry["id"] for entry in accepted(client.get("/studies"))] == [key]
        found = accepted(client.get(f"/studies/{key}"))
        assert (found["study"], [file["name"] for file in found["files"]]) == (study(), ["bed.tif"])
        done, running, failed = (accepted(client.get(f"/designs/{run}")) for run in runs.values())
        assert ("stopped during" in running["error"], failed["error"]) == (True, "No water.")
        assert done["findings"]
        assert all(client.get(link["href"]).is_success for link in done["links"])
        assert client.get(f"/designs/{done['id']}/files/map.html?lang=pt").is_success
        assert designed(client, key, quick=True)["status"] == "done"


def test_a_failed_migration_leaves_the_workspace_as_it_was(stored, monkeypatch):
    def half_done(connection, root):
        connection.execute("DROP TABLE jobs")
        raise KeyboardInterrupt

    with monkeypatch.context() as later, pytest.raises(KeyboardInterrupt):
        later.setattr(database, "MIGRATIONS", (*database.MIGRATIONS, half_done))
        database.connect(stored)
    with closing(database.connect(stored)) as connection:
        assert connection.execute("SELECT count(*) FROM jobs").fetchone()[0] == 3


def test_a_workspace_that_is_in_use_later_or_damaged_is_refused(stored):
    with closing(database.connect(stored)) as connection:
        with pytest.raises(navplan.InputError, match="another service is using it"):
            in_process(stored)
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(navplan.InputError, match="needs a later navplan"):
        in_process(stored)
    (stored / database.FILE).write_text("not a database, but long enough to be taken for a damaged one" * 9)
    with pytest.raises(navplan.InputError, match="cannot be opened"):
        in_process(stored)
