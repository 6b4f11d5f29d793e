"""Compare the full bulb and a first compile with another installation of olfbulb, in one run.

Usage: python against.py OTHER_PYTHON. Leave the machine idle meanwhile: it takes a quarter of an
hour and 8 GB. Exits with 1 if a target of docs/performance.md is missed.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from typing import Any

from reporting import report

BULB = "migliore2014/full"
STRETCH_MS = 30  # two of them, with a checkpoint between


def _internals() -> tuple[Any, Any]:
    """`resolve` and `Progress`, which the first release had in other modules."""
    try:
        from olfbulb.config import resolve
        from olfbulb.execution.progress import Progress
    except ModuleNotFoundError:
        from olfbulb.progress import Progress
        from olfbulb.spec import resolve
    return resolve, Progress


def compile_seconds() -> dict[str, float]:
    """The processor time of a first compile of the ring's mechanisms."""
    from olfbulb.engine.worker import prepare
    from olfbulb.mechanisms import compiled

    resolve, _ = _internals()
    files = prepare(resolve("yu2013/small")).mod_files()
    with tempfile.TemporaryDirectory() as os.environ["OLFBULB_CACHE"]:
        compiled(files, True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return {"seconds": usage.ru_utime + usage.ru_stime}


def bulb_seconds() -> dict[str, float]:
    """The wait before the first step, and what a simulated second takes with its checkpoints.

    A whole second would take the slower installation most of an hour. So the steps and one pause
    are timed by the run's reports of progress, and scaled up.
    """
    import olfbulb

    resolve, progress = _internals()
    olfbulb.run("migliore2014/glomerulus", out="compiled", duration=1, ranks=1, progress=False)
    marks: list[tuple[float, float]] = []
    progress.simulated = lambda _, time_ms: marks.append((time_ms, time.perf_counter()))
    settings = {"checkpoint_every_ms": STRETCH_MS, "weights_every_ms": STRETCH_MS}
    began = time.perf_counter()
    results = olfbulb.run(
        BULB, out="run", duration=2 * STRETCH_MS, ranks=1, settings=settings, progress=False
    )
    stepping_s = stepping_ms = pause_s = pause_ms = 0.0
    for (start_ms, start), (end_ms, end) in pairwise(marks):
        if start_ms <= STRETCH_MS < end_ms:
            pause_s, pause_ms = end - start, end_ms - start_ms
        else:
            stepping_s += end - start
            stepping_ms += end_ms - start_ms
    per_ms = stepping_s / stepping_ms
    pause_s -= pause_ms * per_ms
    pauses = 1000 / resolve(BULB).checkpoint_every_ms
    return {
        "granule_cells": results.summary["granule_cells"],
        "first_step_s": marks[0][1] - began,
        "pause_s": pause_s,
        "simulated_second_s": 1000 * per_ms + pauses * pause_s,
        "peak_mb": results.summary["peak_memory_mb"],
    }


TASKS = {"compile": compile_seconds, "bulb": bulb_seconds}


def measured(python: str, task: str) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        command = [python, os.path.abspath(__file__), "--task", task]
        values = json.loads(subprocess.check_output(command, cwd=folder).splitlines()[-1])
    print(
        f"- {python}, {task}:", {key: round(value, 1) for key, value in values.items()}, flush=True
    )
    return values


def main() -> None:
    if sys.argv[1:2] == ["--task"]:
        print(json.dumps(TASKS[sys.argv[2]]()))
        return
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    pythons = (sys.executable, os.path.abspath(sys.argv[1]))
    ours, theirs = (measured(python, "compile")["seconds"] for python in pythons)
    met = [report("first compile, over the other's", ours / theirs, 0.5)]
    bulb, other = (measured(python, "bulb") for python in pythons)
    ratio = bulb["simulated_second_s"] / other["simulated_second_s"]
    met.append(report("a simulated second of the bulb, over the other's", ratio, 0.2))
    met.append(report("minutes to the bulb's first step", bulb["first_step_s"] / 60, 2.5))
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
