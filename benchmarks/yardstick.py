"""The yardstick: NEURON's built-in hh on cables of 100 segments, at 0.025 ms, on one core.

Usage: python yardstick.py COMPARTMENTS. Prints nanoseconds per compartment-step.
"""

import os
import sys
import time

os.environ["NEURON_MODULE_OPTIONS"] = "-nogui"
from neuron import h

COMPARTMENT_STEPS = 3e7  # a few seconds


def main() -> None:
    cables = [h.Section() for _ in range(round(int(sys.argv[1]) / 100))]
    for cable in cables:
        cable.nseg, cable.L, cable.diam = 100, 1000, 2
        cable.insert("hh")
    context = h.ParallelContext()
    context.set_maxstep(10)
    h.dt = 0.025
    h.finitialize(-65)
    context.psolve(10 * h.dt)  # the first steps fill the tables and the caches
    start_ms, began = h.t, time.perf_counter()
    context.psolve(start_ms + round(COMPARTMENT_STEPS / (100 * len(cables))) * h.dt)
    seconds, steps = time.perf_counter() - began, round((h.t - start_ms) / h.dt)
    print(seconds / steps / (100 * len(cables)) * 1e9)


if __name__ == "__main__":
    main()
