"""Tiny circuits, drawn at random from all the features together.

Three in five keep to usual values, and so try the long step all over its range. In the others each
value may also be far out. Drawing differently gives every seed another circuit.
"""

import math
import random

from support import DATA, experiment

from olfbulb.config.resolve import as_data
from olfbulb.readers.yaml_text import Document

DURATION_MS = 150
SECTIONS = {"mitral": ["soma", "tuft"], "granule": ["soma", "distal_dendrite"]}


class Draws(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.is_wild = self.random() < 0.4

    def chance(self, probability):
        return self.random() < probability

    def rarely(self, probability=0.25):
        """Return whether to leave what is usual."""
        return self.chance(probability) and self.is_wild

    def value(self, usual, far=None):
        """Return a number in one of the ranges; evenly in its logarithm, if that is wide."""
        low, high = far if far and self.rarely() else usual
        if self.chance(0.2):
            return self.choice((low, high))
        if low > 0 and high > 4 * low:
            return round(math.exp(self.uniform(math.log(low), math.log(high))), 5)
        return round(self.uniform(low, high), 3)

    def place(self):
        """Return the keys that put an input on some cells."""
        population = self.choice(list(SECTIONS))
        conds = {"pop": population} | ({"cellList": [0]} if self.chance(0.5) else {})
        return {"conds": conds, "sec": self.choice(SECTIONS[population])}


def draw(seed):
    """Return the circuit of this seed, as an experiment."""
    draws = Draws(seed)
    base, settings = (_bulb if draws.chance(0.35) else _ring)(draws)
    settings |= {"seed": seed, "duration": DURATION_MS, "recordCells": ["all"]}
    settings["recordTraces"] = {
        "axon": {"sec": "initial_segment", "conds": {"pop": "mitral"}},
        "tuft": {"sec": "tuft", "conds": {"pop": "mitral"}},
        "dendrite": {"sec": "distal_dendrite", "conds": {"pop": "granule"}},
    }
    for part in (_membranes, _synapses, _inputs, _junctions, _ordinary_rule, _mod_files, _phases):
        settings |= part(draws)
    return experiment(base, settings)


def changed(circuit, settings):
    return experiment(Document(as_data(circuit), {(): "circuit"}), settings)


def _ring(draws):
    is_fine = draws.chance(0.02)
    mitral = 1 if is_fine else draws.choice((1, 2, 2))
    return "yu2013/finer-segments" if is_fine else "yu2013/small", {
        "popParams.mitral": {"numCells": mitral, "glomeruli": 1, "span_um": [0, 400]},
        "popParams.granule": {"numCells": 2, "span_um": [0, draws.value((100, 1400))]},
        "connParams.reciprocal.contacts_per_granule": [mitral, mitral],
        "odors": None,
        "odors.drawn": [4],
        "odor": "drawn",
        "stimSourceParams.sniffs.peak_ns": draws.value((1.2, 4.1), (4, 20)),
        "stimSourceParams.mitral_background.interval_ms": [20, 100],
        "stimSourceParams.granule_background.interval_ms": [20, 100],
        "stimSourceParams.granule_background.peak_ns": draws.value((0.3, 5)),
    }


def _bulb(draws):
    """Return one glomerulus with short dendrites, whose few granule cells have many spines."""
    short = {"fork_probability": [0.3], "path_um": {"mean": 110, "sd": 30}}
    settings = {
        "bulb.glomeruli.mitral_cells": 1,
        "recipe": short,
        "popParams.granule.grid_um": 650,
        "connParams.reciprocal": {
            "um_per_synapse": draws.choice((4, 15, 15, 50)),
            "search_um": 600,
            "contacts_per_pair": 200,
        },
        "stimSourceParams.sniffs.peak_ns": draws.value((1, 16), (16, 60)),
    }
    if draws.chance(0.2):
        return DATA / "tufted-and-cortex.yaml", settings
    if draws.rarely(0.5):
        settings["cellParams.mitral.morphology.files"] = str(DATA / "small-traced.swc")
    elif draws.chance(0.2):
        settings["recipe.diameter.noise"] = None
    return "migliore2014/glomerulus", settings


def _membranes(draws):
    settings = {
        "hParams.celsius": draws.value((22, 37), (37, 44)),
        "hParams.v_init": draws.value((-70, -60), (-85, -50)),
    }
    for cell in SECTIONS:
        for key, values in (
            ("mechs.na.gbar", (0.02, 0.5)),
            ("mechs.kdr.gbar", (0.0001, 0.1)),
            ("geom.cm", (0.3, 5)),
        ):
            if draws.rarely(0.15):
                settings[f"cellParams.{cell}.secs.soma.{key}"] = draws.value(values)
    if draws.rarely(0.15):
        settings["channels.na.gates.m.tau"] = str(draws.value((0.002, 0.1)))
    if draws.rarely():
        settings["connParams.reciprocal.spine.neck.geom.diam"] = draws.value((0.05, 0.4))
    if draws.rarely(0.1):
        settings["connParams.reciprocal.spine.fold"] = False
    return settings


def _synapses(draws):
    return {
        "plasticity": draws.chance(0.7),
        "synMechParams.excitatory": {
            "peak_ns": draws.value((0.3, 1), (1, 20)),
            "e": draws.value((0, 0), (-20, 20)),
            "ampa_decay_ms": draws.value((2, 6), (0.3, 2)),
            "nmda_ratio": draws.value((0, 5), (5, 20)),
            "nmda_pulse_ms": draws.choice((0.5, 1, 2)),
            "nmda_binding_per_ms": draws.value((0, 0.5)),
            "nmda_unbinding_per_ms": draws.value((0.01, 0.1)),
            "magnesium_ratio": draws.value((0, 1)),
            "magnesium_slope_per_mv": draws.value((0.05, 0.08)),
        },
        "synMechParams.inhibitory": {
            "peak_ns": draws.value((1, 30), (30, 1000)),
            "e": draws.value((-90, -65), (-65, -30)),
            "tau1": draws.value((0.5, 3), (0.02, 0.5)),
            "tau2": draws.value((4, 200)),
        },
        **{
            f"connParams.reciprocal.{half}": {
                "initial_weight": [draws.choice((0.001, 0.3, 0.9)), 0.99],
                "delay": draws.choice((0.2, 1, 1, 3)),
            }
            for half in ("excitatory", "inhibitory")
        },
    }


def _inputs(draws):
    """Return a light and a current. The light is always there, so that few libraries are needed."""
    pulses = {"rate_hz": draws.value((20, 100)), "width_ms": draws.choice((1, 2.5, 8))}
    light = {
        "type": "Light",
        "del": draws.randrange(30),
        "dur": 100,
        "peak_ns": draws.value((0.5, 100), (100, 3000)) * draws.chance(0.5),
        "e": draws.choice((0, 0, -40, -90)),
        "opening_ms": draws.value((0.5, 5), (0.02, 0.5)),
        "closing_ms": draws.value((0.5, 20)),
        "pulses": pulses if draws.chance(0.6) else None,
    }
    settings = {
        "stimSourceParams.light": light,
        "stimTargetParams.light": {"source": "light", **draws.place()},
    }
    if draws.chance(0.35):
        conds = draws.place()["conds"]
        # Any more would take a granule cell beyond the range of its channels.
        amp = draws.value((-0.02, 0.12) if conds["pop"] == "granule" else (-0.3, 0.5))
        current = {"type": "IClamp", "del": 5, "dur": 120, "amp": amp}
        settings["stimSourceParams.current"] = current | {"pulses": draws.choice((None, pulses))}
        settings["stimTargetParams.current"] = {"source": "current", "conds": conds}
    return settings


def _junctions(draws):
    place = draws.place()
    ends = {"preSec": place["sec"], "sec": place["sec"], "preLoc": draws.value((0.05, 0.95))}
    weight = draws.value((0.0002, 0.2)) * draws.chance(0.5)
    return {"connParams.junctions": _within(place["conds"]["pop"], weight) | ends}


def _within(population, weight):
    conds = {"pop": population}
    return {"gapJunction": True, "preConds": conds, "postConds": conds, "weight": weight}


def _ordinary_rule(draws):
    if not draws.chance(0.5):
        return {}
    place, e = draws.place(), draws.choice((0, 0, -80))
    synapse = {"mod": "Exp2Syn", "tau1": draws.value((0.5, 2), (0.02, 0.5)), "tau2": 5, "e": e}
    return {
        "synMechParams.plain": {"mod": "ExpSyn", "tau": 3, "e": e} if draws.rarely() else synapse,
        "connParams.plain": {
            "preConds": {"pop": "mitral"},
            "postConds": place["conds"],
            "sec": place["sec"],
            "synMech": "plain",
            "weight": draws.value((0.001, 0.025), (0.025, 1)),
            "delay": draws.choice((0.2, 2, 5)),
        },
    }


def _mod_files(draws):
    if not draws.rarely(0.35):
        return {}
    population = draws.choice(list(SECTIONS))
    section = f"cellParams.{population}.secs.{draws.choice(SECTIONS[population])}"
    return {
        "mod_files.sag.file": str(DATA / "cases" / "sag.mod"),
        f"{section}.mechs.sag.gbar": draws.value((0.0001, 0.01)),
    }


def _phases(draws):
    if not draws.chance(0.6):
        return {}
    first = draws.randrange(40, 110)
    second = {"duration": DURATION_MS - first, "concentration": draws.choice((0, 0.5, 1))}
    if draws.chance(0.5):
        second["set"] = {
            "synMechParams.excitatory.nmda_ratio": draws.value((0, 5)),
            "synMechParams.excitatory.peak_ns": draws.value((0, 1), (1, 20)),
            "synMechParams.inhibitory.peak_ns": draws.value((0, 30), (30, 1000)),
            "synMechParams.inhibitory.tau2": draws.value((4, 200)),
        }
    if draws.chance(0.4):
        second["ablate"] = {"pop": draws.choice(list(SECTIONS)), "cellList": [0]}
    if draws.chance(0.4):
        second["renew"] = {"pop": "granule", "fraction": 0.5}
    return {"phases": [{"duration": first}, second]}
