"""The full ring on one rank and on four: what memory a rank needs, and whether results agree.

Exits with 1 if a rank of four needs over 0.35 of what one alone does, or if any array differs.
"""

import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from run import POTENTIATED, part_of_ring

import olfbulb

TARGET = 0.35


def peaks_mb(folder: Path, ranks: int, settings: dict[str, object]) -> np.ndarray:
    settings = settings | {"checkpoint_every_ms": 100}
    options = {"duration": 200, "ranks": ranks, "out": folder, "progress": False}
    results = olfbulb.run("yu2013/full", settings=settings, **options)
    return np.array(results.summary["peak_memory_mb_by_rank"])


def arrays(folder: Path) -> dict[str, bytes]:
    with h5py.File(folder / "results.h5") as file:
        return {each.name: each[()].tobytes() for group in file.values() for each in group.values()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, above = Path(name), {}
        for ranks in (1, 4):
            idle = peaks_mb(folder / f"idle{ranks}", ranks, part_of_ring(2)).min()
            peaks = peaks_mb(folder / str(ranks), ranks, POTENTIATED)
            above[ranks] = peaks.max() - idle
            print(f"{ranks} rank(s): {peaks.tolist()} MB, and {idle} MB with next to no cells")
        same = arrays(folder / "1") == arrays(folder / "4")
        spikes = len(olfbulb.load(folder / "1").spikes)
    print(f"A rank of four needs {above[4] / above[1]:.3f} of one's; the target is {TARGET}.")
    print(f"The results, with {spikes:,} somatic spikes, {'are identical' if same else 'DIFFER'}.")
    sys.exit(0 if same and above[4] <= TARGET * above[1] else 1)
