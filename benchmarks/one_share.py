"""A worker for scale.py: one rank's share alone, with random spikes in place of the others'."""

import json
import time

import numpy as np

from olfbulb.engine.worker import peak_memory_mb, start_neuron
from olfbulb.results.folder import Workspace
from olfbulb.results.handover import take_share
from olfbulb.results.parts import part_path

RATE_HZ = 745_104_507 / 40 / (2 * 707_216)  # what a synapse received in Migliore et al. 2014
DURATION_MS = 400


def step(workspace: Workspace, size: int, on_stop: object) -> None:
    share = take_share(workspace, 0)
    start_neuron(share.form, size)
    from olfbulb.engine.simulation import Simulation

    began = time.process_time()
    simulation = Simulation(share, prints_time=False)
    seconds = {"build": time.process_time() - began}
    simulation.write_piece(workspace, 0, 0, weights=True)
    random, network = np.random.default_rng(0), simulation.network
    for connections in network.connections.values():
        remote = np.flatnonzero(~network.is_local(connections.projection.pre[connections.rows]))
        count = round(len(remote) * RATE_HZ * DURATION_MS / 1000)
        places, times = random.choice(remote, count), random.uniform(0, DURATION_MS, count)
        for place, time_ms in zip(places.tolist(), times.tolist(), strict=True):
            connections.netcons[place].event(time_ms)
    began = time.process_time()
    simulation.advance(0, DURATION_MS)
    seconds["a_simulated_second"] = (time.process_time() - began) * 1000 / DURATION_MS
    began = time.process_time()
    simulation.write_piece(workspace, 1, DURATION_MS, weights=True)
    simulation.write_checkpoint(workspace, DURATION_MS, 0)
    seconds["write"] = time.process_time() - began
    part = np.load(part_path(workspace.pieces, DURATION_MS, 0))
    found = {
        "cells": len(share.cells),
        "compartments": int(share.form.compartments[share.cells].sum()),
        "synapse_halves": sum(len(each.source) for each in share.projections.values()),
        "somatic_spikes": len(part["spikes/cell"]),
        "core_seconds": {key: round(value, 1) for key, value in seconds.items()},
        "peak_memory_mb": round(peak_memory_mb()),
    }
    workspace.measurements.write_text(json.dumps(found))
