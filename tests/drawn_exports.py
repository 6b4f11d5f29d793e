"""NeuroML exports of drawn models under drawn awkward names, and what has to hold for them.

As a program it exports the seeds from FIRST to LAST, and runs RUNS of them by way of jNeuroML:

    python tests/drawn_exports.py FIRST LAST RUNS
"""

import copy
import os
import random
import re
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from drawn_net_params import drawn_net_params
from lxml import etree
from neuroml_support import assert_valid, export, run_in_neuron
from support import experiment, simulate, spike_times

from olfbulb import InputError
from olfbulb.api.experiment import spec_of
from olfbulb.config.resolve import as_data
from olfbulb.exchange.nml import export_neuroml
from olfbulb.exchange.nml.stand_ins import with_stand_ins
from olfbulb.exchange.selection import select
from olfbulb.readers.yaml_text import Document

# Fixed before any model was run. The step is fine, so that the two simulators' errors are small.
WITHIN_MS, FINE = 0.5, {"dt": 0.005, "duration": 50}
# This model misses: a rebound spike comes with NEURON's hh, which interpolates its rates, and not
# with the exact equations, here or in jNeuroML. So it is compared with our run of those.
WITH_EXACT_HH = {12}

OTHERS = ["L", "v", "t", "if", "for", "area", "x", "init", "topol", "hh", "pas", "E", "e", "n" * 40]
OTHERS += ["nothing", "simulation", "all", "spine_0_head", "gap_junction", "clock", "spine_group"]
OTHERS += ["axon_group", "parent", "Lems"]
LABELS = ["E->I", "E>I", "E I", "<&'\">", "µ", "0", "_", "leak", "clock"]
# For each kind of name, the block that has them as keys, and the keys that have them as values.
KINDS = {
    "popParams": ("pop", "recordCells"),
    "cellParams": ("cellType", "cellRule"),
    "secs": ("sec", "preSec", "parentSec", "dendrites"),
    "channels": (),
    "synMechParams": ("synMech",),
    "stimSourceParams": ("source",),
    "recordTraces": (),
    "connParams": (),
    "stimTargetParams": (),
}
RESERVED = {"channels": ("pas", "hh"), "popParams": ("all",)}  # they have a meaning in a model


def as_source(data):
    return Document(copy.deepcopy(data), {(): "drawn"})


def renamed(data, seed, ids):
    """Return the model with half of its names changed: to parts of `ids`, or to others' words."""
    draw, new = random.Random(seed), {}
    words = [each.split("_") for each in sorted(ids)]

    def awkward(kind):
        if kind in ("connParams", "stimTargetParams"):
            return draw.choice(LABELS)
        parts = draw.choice(words)
        part = "_".join(parts[draw.choice((0, 0, 1)) : draw.choice((None, None, -1))])
        name = draw.choice([part, part, part, part.upper(), draw.choice(OTHERS)])
        return name if re.fullmatch("[A-Za-z].{0,39}", name) else awkward(kind)

    for kind in KINDS:
        blocks = [cell["secs"] for cell in data["cellParams"].values()]
        names = sorted({n for b in (blocks if kind == "secs" else [data[kind]]) for n in b})
        taken = {*map(str.casefold, names), *RESERVED.get(kind, ())}
        for name in (name for name in names if name != "soma" and draw.random() < 0.5):
            # A model itself takes two names of a kind that differ only in case for one.
            if (other := awkward(kind)).casefold() not in taken:
                new[kind, name] = other
                taken.add(other.casefold())

    def walk(value, key):
        if isinstance(value, dict):
            kind = "channels" if key == "mechs" else key
            inner = "entry" if kind in KINDS else "sec" if key == "secLists" else None
            return {new.get((kind, k), k): walk(v, inner or k) for k, v in value.items()}
        if isinstance(value, list):
            return [walk(each, key) for each in value]
        kind = next((kind for kind, keys in KINDS.items() if key in keys), None)
        return new.get((kind, value), value)

    return walk(data, None) | {"name": draw.choice([awkward("name"), *LABELS])}


def elements_in(folder):
    return [each for path in folder.glob("*.*ml") for each in etree.parse(path).iter("{*}*")]


def export_renamed(data, seed, folder):
    """Export the model under awkward names, check that nothing is lost, and return that model."""
    plain = elements_in(export(as_source(data), folder.with_name(f"{folder.name}-plain")))
    data = renamed(
        data, seed, {each.get("id") for each in plain if not each.get("id", "0").isdigit()}
    )
    explicit = select(experiment(as_source(data)), None, 0)
    export_neuroml(explicit, folder)
    assert_whole(folder, explicit)
    return data


def assert_whole(folder, explicit):
    """No file or id stands for two things, and all the cells, connections and steps are there."""
    names = [path.name.casefold() for path in folder.iterdir()]
    assert len(set(names)) == len(names)
    elements = elements_in(folder)
    scopes = Counter(
        (None if parent.getparent() is None else parent, each.get("id").casefold())
        for each in elements
        if (parent := each.getparent()) is not None and each.get("id")
        if not each.get("id").isdigit()
    )
    assert [name for (_, name), count in scopes.items() if count > 1] == []
    tags = Counter(etree.QName(each).localname for each in elements)
    assert (tags["cell"], tags["EventSelection"]) == (len(explicit.kinds), len(explicit.cells))
    joined = tags["connectionWD"] + tags["electricalConnectionInstanceW"]
    assert joined == explicit.facts()["connections"]
    steps = {e.get("id"): e.get("amplitude") for e in elements if e.tag.endswith("pulseGenerator")}
    given = [steps[e.getparent().get("component")] for e in elements if e.tag.endswith("}input")]
    assert sorted(float(each.split()[0]) for each in given) == sorted(
        step.amp for _, step, _ in explicit.clamps()
    )


def spikes_apart_ms(source, folder):
    """Return how far each of our spikes is from jNeuroML's, once it is certain that none lacks."""
    ours = simulate(source, folder / "ours", form="reference", **FINE)
    theirs, _ = run_in_neuron(export(source, folder / "theirs", **FINE))
    apart = []
    for cell in ours.cells.cell:
        fewer, more = sorted([spike_times(ours, cell), theirs.get(cell, np.empty(0))], key=len)
        assert all(more[len(fewer) :] > ours.summary["duration_ms"] - WITHIN_MS), cell
        apart += list(abs(more[: len(fewer)] - fewer))
    return apart


def export_drawn(seeds):
    """Export each seed's NetPyNE model; return those by seed, and a count of the refusals."""
    models, refused = {}, Counter()
    for seed in seeds:
        try:
            data = as_data(spec_of(drawn_net_params(seed, clamps=False), None))
        except InputError:  # against_netpyne.py judges these
            refused["as a model"] += 1
            continue
        try:
            models[seed] = export_renamed(data, seed, Path(str(seed)))
        except InputError as error:
            if not str(error).startswith("vinit: "):
                raise
            refused["for vinit"] += 1
    return models, refused


def search(first, last, runs):
    models, refused = export_drawn(range(first, last + 1))
    assert_valid([path for seed in models for path in Path(str(seed)).glob("*.nml")], Path(), True)
    print(f"{len(models)} exports are valid. Refused: {dict(refused)}", flush=True)
    for seed in list(models)[:runs]:
        data = models[seed]
        if seed in WITH_EXACT_HH:
            data = as_data(with_stand_ins(experiment(as_source(data))))
        apart = spikes_apart_ms(as_source(data), Path(str(seed)))
        print(f"{seed}: {len(apart)} spikes, at most {max(apart, default=0):.3f} ms apart")
        assert max(apart, default=0) <= WITHIN_MS


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        warnings.simplefilter("ignore")
        search(*map(int, sys.argv[1:]))
