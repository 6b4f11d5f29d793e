"""Evaluations a second of fit-cell, beside a plain NEURON loop on the same cell.

Both give the mitral cell of 2007 five steps of 500 ms after a second of rest, at the published
step, on one core. The loop has NetPyNE's cell with a mod file for each channel, as the `portable`
form gives it, and like the fit it keeps the state at rest.
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import olfbulb

STEPS_NA, STEP_MS, REST_MS = (-0.1, 0.08, 0.2, 0.35, 0.6), 500, 1000
GENERATIONS, POPULATION, AT_LEAST = 8, 16, 10


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def of_fit(folder: Path, **search: float) -> float:
    """Return the evaluations in a CPU second of a whole fit, with its start and its report."""
    fit = {
        "model": "migliore2007",
        "cell": "mitral",
        "recordings": {"file": folder / "steps.csv", "step_start_ms": 0, "step_ms": STEP_MS},
        "fit": {f"secs.*.mechs.{name}.gbar": {"scale": [0.5, 2]} for name in ("na", "ka", "kdr")},
        "search": {"generations": GENERATIONS, "population": POPULATION} | search,
    }
    began = cpu_seconds()
    done = olfbulb.fit_cell(fit, out=folder / "fit", ranks=1, overwrite=True, progress=False)
    return float(done.summary["evaluations"] / (cpu_seconds() - began))


def of_plain_loop(evaluations: int = 2) -> float:
    """Return the evaluations in a CPU second, without the start and without any features."""
    lone = {"popParams.granule": None, "connParams.reciprocal": None, "odor": "none"}
    net_params, config = olfbulb.net_params("migliore2007/one-cell", form="portable", settings=lone)
    from netpyne import sim
    from neuron import h

    sim.create(net_params, config)
    sections = [each["hObj"] for each in sim.net.cells[0].secs.values()]
    soma = sim.net.cells[0].secs["soma"]["hObj"]
    clamp, trace = h.IClamp(soma(0.5)), h.Vector().record(soma(0.5)._ref_v)
    clamp.delay, clamp.dur = REST_MS, STEP_MS
    h.celsius, h.dt = 35, 0.025
    h.CVode().cache_efficient(1)
    sim.pc.set_maxstep(10)
    began = time.process_time()
    for _ in range(evaluations):
        for segment in (segment for section in sections for segment in section):
            segment.g_pas *= 1.01
        h.finitialize(-65)
        sim.pc.psolve(REST_MS)
        rest = h.SaveState()
        rest.save()
        for clamp.amp in STEPS_NA:
            rest.restore()
            sim.pc.psolve(REST_MS + STEP_MS)
    seconds = time.process_time() - began
    assert trace.max() > 0, "the cell should have fired"
    print(f"The cell has {sum(section.nseg for section in sections)} compartments.")
    return evaluations / seconds


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        answer = olfbulb.cell("migliore2007", "mitral", step_na=STEPS_NA, progress=False)
        answer["traces"].set_axis([f"{na} nA (mV)" for na in STEPS_NA], axis=1).to_csv(
            folder / "steps.csv"
        )
        of_fit(folder, generations=1, second_order_dt=0.25)  # which compiles
        rates = {
            "fit-cell": of_fit(folder),
            "fit-cell, with second_order_dt 0.1 and quiet_dt 1": of_fit(
                folder, second_order_dt=0.1, quiet_dt=1
            ),
        }
    plain = of_plain_loop()
    for label, rate in ({"A plain NEURON loop": plain} | rates).items():
        print(f"{label}: {rate:.3g} evaluations a second, {rate / plain:.1f} times the loop's")
    return int(rates["fit-cell"] < AT_LEAST * plain)


if __name__ == "__main__":
    sys.exit(main())
