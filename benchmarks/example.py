"""Time and peak memory of `navplan design` on the Florianópolis example: the whole process, on two cores.

    python benchmarks/example.py

It needs Linux or macOS, and exits with 1 if a target is missed.
"""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time

NAVPLAN = (sys.executable, "-m", "navplan_api")
RUNS = 5
TARGET_S = 10
TARGET_REPORT_S = 15
TARGET_MB = 1000


def measure(*arguments: str) -> tuple[float, float]:
    """The median seconds and the greatest megabytes of several runs."""
    seconds, megabytes = [], []
    for _ in range(RUNS):
        start = time.perf_counter()
        process = subprocess.Popen([*NAVPLAN, *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("navplan failed")
        seconds.append(time.perf_counter() - start)
        megabytes.append(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
    return statistics.median(seconds), max(megabytes)


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*NAVPLAN, "example", "florianopolis", folder], check=True, stdout=subprocess.DEVNULL)
        command = "design", f"{folder}/study.toml", "--out", f"{folder}/out"
        (bare, bare_mb), (whole, whole_mb) = measure(*command, "--no-report"), measure(*command)
    print(f"{platform.machine()}, Python {platform.python_version()}, median of {RUNS} runs")
    print(f"Design, layers and map: {bare:.1f} s (target {TARGET_S}), {bare_mb:.0f} MB (target {TARGET_MB})")
    print(f"With the report:        {whole:.1f} s, {whole_mb:.0f} MB")
    print(f"The report adds {whole - bare:.1f} s (target {TARGET_REPORT_S}), {whole / bare - 1:.0%} of the rest")
    sys.exit(bare > TARGET_S or whole_mb > TARGET_MB or whole - bare > TARGET_REPORT_S)


if __name__ == "__main__":
    main()
