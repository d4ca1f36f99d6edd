"""The service: a redesign after a waypoint drag, and layers read by many clients during a design."""

import http.client
import io
import json
import re
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import cycle

import httpx
import numpy as np
from made import MIAMI
from table import Row

DRAGS = 10
CLIENTS = 20
LAYERS = ("centreline", "channel", "basins", "sections", "marks", "control_points", "dredging", "findings")


@contextmanager
def served() -> Iterator[httpx.Client]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as workspace:
        command = [sys.executable, "-m", "navplan_api", "serve", "--port", "0", "--workspace", workspace]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                address = re.search(r"http://\S+", server.stdout.readline())[0]
                with httpx.Client(base_url=f"{address}/api/v1", trust_env=False, timeout=600) as client:
                    yield client
            finally:
                server.terminate()


def upload(client: httpx.Client) -> dict:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for file in (MIAMI / "study.toml", *MIAMI.glob("102US004*.h5")):
            archive.write(file, file.name)
    return client.post("/studies", files={"file": content.getvalue()}).raise_for_status().json()


def drag(client: httpx.Client, study: dict) -> tuple[float, str]:
    """All that the workbench does for one: save the study, design it, and fetch what it draws."""
    study["study"]["routes"][0]["waypoints"][1][1] += 7
    start = time.perf_counter()
    client.put(f"/studies/{study['id']}", json=study["study"]).raise_for_status()
    design = client.post(f"/studies/{study['id']}/designs?quick=true&wait=60").raise_for_status().json()["id"]
    client.get(f"/designs/{design}/view").raise_for_status()
    return time.perf_counter() - start, design


def read_during_a_design(client: httpx.Client, study: dict, design: str) -> list[tuple[float, bool]]:
    """Each read's time, and whether it was whole. No client pauses between reads."""
    layers = {name: client.get(f"/designs/{design}/collections/{name}/items") for name in LAYERS}
    over = threading.Event()

    def read(first: int) -> list[tuple[float, bool]]:
        reads = []
        with closing(http.client.HTTPConnection(client.base_url.host, client.base_url.port)) as connection:
            for name in cycle(LAYERS[first % len(LAYERS) :] + LAYERS[: first % len(LAYERS)]):
                if over.is_set():
                    break
                start = time.perf_counter()
                connection.request("GET", layers[name].url.path)
                reply = connection.getresponse()
                whole = reply.read() == layers[name].content and reply.status == 200
                reads.append((time.perf_counter() - start, whole))
        return reads

    study["study"]["routes"][0]["speed_kn"] += 1  # Or the worker would still hold the design.
    client.put(f"/studies/{study['id']}", json=study["study"]).raise_for_status()
    with ThreadPoolExecutor(CLIENTS) as pool:
        readers = [pool.submit(read, number) for number in range(CLIENTS)]
        try:
            run = client.post(f"/studies/{study['id']}/designs?wait=60").json()
            while run["status"] in ("queued", "running"):
                run = client.get(f"/designs/{run['id']}?wait=60").json()
        finally:
            over.set()
    assert run["status"] == "done", json.dumps(run)
    return [each for reader in readers for each in reader.result()]


def rows() -> Iterator[Row]:
    with served() as client:
        study = upload(client)
        first, _ = drag(client, study)
        times, designs = zip(*(drag(client, study) for _ in range(DRAGS)), strict=True)
        note = f"median of {DRAGS}; the slowest {max(times):.2f} s, and the first design {first:.2f} s"
        yield Row("Miami redesigned over HTTP after a waypoint drag", float(np.median(times)), "s", most=1, note=note)

        seconds, whole = np.array(read_during_a_design(client, study, designs[-1])).T
        what, note = f"{CLIENTS} clients reading layers during a design", f"{len(whole):,} reads"
        yield Row(f"{what}: 95th percentile", 1000 * float(np.percentile(seconds, 95)), "ms", most=200, note=note)
        yield Row(f"{what}: errors", float(len(whole) - whole.sum()), "reads", most=0)
