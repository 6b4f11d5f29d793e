"""The LEMS file that runs the network."""

from pathlib import Path

from lxml import etree

from olfbulb.exchange.nml.documents import quantity
from olfbulb.exchange.nml.ids import SIMULATION
from olfbulb.exchange.nml.network import NetworkWriter
from olfbulb.forms.explicit import Explicit, Place

_CORE_TYPES = ("Cells.xml", "Networks.xml", "Simulation.xml")

# jNeuroML steps gates by forward Euler, and takes the currents from the gates of the step before.
STEP_SHARE = 0.4


def step_ms(explicit: Explicit) -> float:
    return round(explicit.experiment.dt * STEP_SHARE, 9)


def write_lems(
    path: Path, name: str, target: str, file: str, explicit: Explicit, network: NetworkWriter
) -> None:
    """Write a simulation that records the voltages, and each soma's spikes under its number."""
    experiment, add = explicit.experiment, etree.SubElement
    root = etree.Element("Lems")
    add(root, "Target", component=SIMULATION)
    for included in (*_CORE_TYPES, file):
        add(root, "Include", file=included)
    for attributes in network.synapses.components:
        add(root, "Component", attributes)
    times = {
        "length": quantity(experiment.duration, "ms"),
        "step": quantity(step_ms(explicit), "ms"),
    }
    seed = str(experiment.seed % 2**31)
    simulation = add(root, "Simulation", id=SIMULATION, **times, target=target, seed=seed)
    if sites := explicit.traces():
        output = add(simulation, "OutputFile", id="voltages", fileName=f"{name}.voltages.dat")
        for site in sites:
            segment = network.end(Place(site.cell, site.sec, site.loc))[2]
            place = f"{network.path(site.cell)}/{segment}/v"
            column = network.ids.new("column", f"cell_{site.cell}_{site.label}")
            add(output, "OutputColumn", id=column, quantity=place)
    spikes = add(
        simulation, "EventOutputFile", id="spikes", fileName=f"{name}.spikes.dat", format="ID_TIME"
    )
    for cell in explicit.cells.tolist():
        add(spikes, "EventSelection", id=str(cell), select=network.path(cell), eventPort="spike")
    path.write_bytes(etree.tostring(root, pretty_print=True))
