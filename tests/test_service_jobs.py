"""Jobs and their workers: cancelling, limits, and a server that is killed."""

import asyncio
import errno
import os
import socket
import sqlite3
import time
from contextlib import closing

import psutil
import pytest

from navplan.drafts import drafted
from navplan_api.http import database, workers
from navplan_api.http.problems import Refusal
from navplan_api.http.settings import Settings
from serving import API, accepted, designed, finished, in_process, refused, served, zipped
from studies import study


def until(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise TimeoutError


def running(client, job):
    """Once its worker has taken it up."""
    until(lambda: client.get(f"/jobs/{job}").json()["step"])
    return job


def start(client, key):
    return accepted(client.post(f"/studies/{key}/designs"))["id"]


def test_a_full_queue_refuses_and_cancelling_frees_it(tmp_path):
    with in_process(tmp_path, workers=1, queue=2) as client:
        key = accepted(client.post("/examples/florianopolis"))["id"]
        first, second = start(client, key), start(client, key)
        full = client.post(f"/studies/{key}/designs")
        assert ("queue is full" in refused(full, 429)["detail"], full.headers["Retry-After"]) == (True, "5")
        refused(client.post("/calc/squat", json={}), 429)
        assert [job["id"] for job in client.get("/jobs?status=queued").json()] == [second]
        for job in (second, running(client, first)):
            assert "its status is" in refused(client.get(f"/designs/{job}/files/design.json"), 404)["detail"]
            cancelled = accepted(client.post(f"/jobs/{job}/cancel"))
            assert (cancelled["status"], cancelled["error"]) == ("failed", "It was cancelled.")
        until(lambda: client.get("/health").json()["load"] == 0)
        assert [job["status"] for job in client.get("/jobs").json()] == ["failed", "failed"]
        assert not [*tmp_path.glob("designs/*"), *tmp_path.glob(".scratch/*")]


def test_a_job_past_its_time_fails_and_says_so(tmp_path):
    with in_process(tmp_path, job_seconds=0.01) as client:
        reply = designed(client, accepted(client.post("/examples/florianopolis"))["id"])
    assert (reply["status"], "limit of 0.01 s" in reply["error"]) == ("failed", True)


def test_a_job_on_a_disk_too_full_to_record_its_failure_still_fails(tmp_path, monkeypatch):
    def no_room(*_, **__):
        full = sqlite3.OperationalError("database or disk is full")
        full.sqlite_errorname = "SQLITE_FULL"
        raise full

    async def fill(*_, started, **__):
        started()
        monkeypatch.setattr(service.workspace, "update_job", no_room)
        with drafted(tmp_path / "report.pdf"):
            raise OSError(errno.ENOSPC, "No space left on device")

    with in_process(tmp_path) as client:
        service, key = client.app.state.service, accepted(client.post("/examples/itajai"))["id"]
        monkeypatch.setattr(service.workers, "run", fill)
        job = designed(client, key)
        assert (job["status"], job["problem"]["status"]) == ("failed", 507)
        assert accepted(client.post(f"/jobs/{job['id']}/cancel"))["error"] == job["error"]
        assert accepted(client.get("/jobs?status=running")) == []
        refused(client.patch(f"/designs/{job['id']}", json={"label": "North"}), 507)
        monkeypatch.undo()
    with in_process(tmp_path) as client:
        assert accepted(client.get(f"/jobs/{job['id']}"))["status"] == "failed"


def test_a_worker_outlives_a_cancelled_task_and_is_replaced_when_it_dies(tmp_path):
    steps = "from navplan_api.http.workers import report\nwhile True: report('Waiting', 0)"

    async def scenario(pool):
        first, heard = await pool.run(os.getpid), []
        endless = asyncio.create_task(pool.run(exec, steps, {}, progress=lambda *step: heard.append(step)))
        while not heard:
            await asyncio.sleep(0.01)
        endless.cancel()
        await asyncio.wait([endless])
        assert await pool.run(os.getpid) == first
        with pytest.raises(Refusal, match="log has the cause"):
            await pool.run(int, "a secret")
        with pytest.raises(Refusal, match="worker died"):
            await pool.run(os._exit, 1)
        assert await pool.run(os.getpid) != first

    with closing(workers.Workers(Settings(tmp_path, workers=1))) as pool:
        asyncio.run(scenario(pool))


def kill(process):
    """Its workers must then go by themselves."""
    children = psutil.Process(process.pid).children()
    process.kill()
    process.wait()

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(lambda: all(map(is_gone, children)))


def test_a_kill_during_an_upload_and_a_job_loses_nothing_acknowledged(tmp_path):
    workspace = tmp_path / "workspace"
    with served(workspace, "--workers", "2") as (client, process):
        key = accepted(client.post("/studies", files=zipped(tmp_path, study())))["id"]
        done = designed(client, key, quick=True)["id"]
        figures = client.get(f"/designs/{done}/files/design.json").content
        accepted(client.patch(f"/designs/{done}", json={"label": "Kept"}))
        accepted(client.put(f"/studies/{key}/files/notes.txt", content=b"acknowledged"))

        with socket.create_connection(("127.0.0.1", client.base_url.port)) as upload:
            head = (
                f"PUT {API}/studies/{key}/files/bed.tif HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\n"
            )
            upload.sendall(head.encode() + bytes(100_000))
            until(lambda: any(file.stat().st_size for file in workspace.glob(".scratch/*/bed.tif")))
            before = accepted(client.put(f"/studies/{key}", json=study(name="Last")))
            cut, waiting = start(client, key), start(client, key)
            running(client, cut)
            kill(process)
    assert not (workspace / "designs" / cut).exists()

    with served(workspace, "--workers", "1") as (client, process):
        after = accepted(client.get(f"/studies/{key}"))
        assert [after[part] for part in ("study", "revision")] == [before[part] for part in ("study", "revision")]
        assert client.get(f"/studies/{key}/files/bed.tif").content == (tmp_path / "bed.tif").read_bytes()
        assert client.get(f"/studies/{key}/files/notes.txt").content == b"acknowledged"
        assert client.get(f"/designs/{done}/files/design.json").content == figures
        assert client.get(f"/designs/{done}").json()["label"] == "Kept"
        assert [finished(client, job)["status"] for job in (cut, waiting)] == ["done", "done"]
        assert client.get(f"/designs/{cut}/files/report.pdf").content.rstrip().endswith(b"%%EOF")
        assert not list(workspace.glob(".scratch/*"))
    assert f"design {cut} done" in (workspace / "service.log").read_text()


def test_a_stop_keeps_a_job_queued_and_one_that_was_twice_cut_short_fails(tmp_path):
    with in_process(tmp_path, workers=1) as client:
        job = start(client, accepted(client.post("/examples/itaguai"))["id"])
    with closing(database.connect(tmp_path)) as connection, connection:
        assert tuple(connection.execute("SELECT status, attempts FROM jobs").fetchone()) == ("queued", 0)
        connection.execute("UPDATE jobs SET status = 'running', attempts = 2")
    with in_process(tmp_path) as client:
        assert "stopped during" in client.get(f"/designs/{job}").json()["error"]
