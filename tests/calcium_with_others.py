"""Calcium in jNeuroML, beside mod files and in spines: `make test-calcium`. Each compiles anew."""

import numpy as np
import pandas as pd
import pytest
from neuroml_support import assert_valid, export, run_in_neuron
from support import DATA, TINY, simulate
from test_calcium import CELLS, MITRAL, POOL, assert_same_spikes

import olfbulb


def test_the_neuroml_is_valid_and_fires_alike_by_way_of_jneuroml(tmp_path):
    settings = {"popParams.held": None, "recordTraces": None, "dt": 0.0025}
    folder = export(CELLS, tmp_path / "export", settings)
    assert_valid([*folder.glob("*.nml")], tmp_path, networks_only=True)
    assert_same_spikes(run_in_neuron(folder)[0], simulate(CELLS, "run", settings), 0.2)


def test_users_files_share_the_calcium_and_the_cell_still_rests():
    """Their pool gates our channel in the soma; their channel fills our pool in the dendrite."""
    ours = {"mechs": {"kca_pg": {"gbar": 0.005}, "cat": {"gbar": 0.002}}}
    dendrite, source = f"{MITRAL}.secs.dendrite", DATA / "mod_files" / "cell.yaml"
    known = olfbulb.Experiment(CELLS)
    settings = {f"channels.{name}": known[f"channels.{name}"] for name in ours["mechs"]}
    settings |= {f"{MITRAL}.secs.*": ours, f"{dendrite}.calcium": POOL}
    settings |= {f"{dendrite}.mechs.pool": None, f"{dendrite}.ions.ca.i": None}
    settings |= {"recordTraces.calcium": {"sec": "dendrite", "var": "cai"}}
    settings |= {"recordTraces.ica": {"sec": "dendrite", "var": "ica"}}
    results = simulate(source, "run", settings, duration=1000)
    last = results.traces[1].iloc[-1]
    assert results.summary["form"] == "fast"
    assert last["soma"] == pytest.approx(-65, abs=0.002)
    assert last["calcium"] == pytest.approx(1e-4 - 0.0518213 * 10 * last["ica"], rel=1e-4)


READER = """NEURON { POINT_PROCESS Reader  USEION ca READ cai  RANGE seen }
ASSIGNED { cai (mM)  seen }
BREAKPOINT { SOLVE look }
PROCEDURE look() { seen = cai }
NET_RECEIVE (weight) { }
"""


def test_spines_have_their_own_calcium_and_a_point_process_reads_a_dendrites(tmp_path):
    gates = {"m": {"inf": "1 / (1 + exp(-(v + 30) / 5))", "tau": 0}}
    gates["h"] = {"inf": "0.01 / (0.01 + cai)", "tau": 5}
    pooled = {"calcium": POOL, "mechs": {"shut": {"gbar": 1e-3}}}
    site = {"sec": "distal_dendrite", "loc": 0.5}
    settings = {
        "channels.shut": {"ion": "ca", "reversal_mv": 80, "gates": gates},
        "connParams.reciprocal.spine.head": pooled,
        "cellParams.granule.secs.distal_dendrite": pooled,
        "mod_files.Reader.text": READER,
        "synMechParams.reader.mod": "Reader",
        "stimSourceParams.once": {"type": "NetStim", "interval": 1000},
        "stimTargetParams.once": site | {"source": "once", "synMech": "reader"},
        "stimTargetParams.once.conds.pop": "granule",
        "recordCells": ["granule"],
        "recordTraces": {"cai": site | {"var": "cai"}},
        "recordTraces.seen": site | {"synMech": "reader", "var": "seen"},
    }
    with pytest.warns(UserWarning, match="takes real spines"):
        results = simulate(TINY, "run", settings, duration=100)
    cai, seen = (results.traces.xs(name, axis=1, level=1).iloc[1:] for name in ("cai", "seen"))
    assert results.summary["form"] == "fast"
    assert cai.max(axis=None) > 10 * POOL["rest_mm"]
    np.testing.assert_array_equal(seen, cai)
    cell = int(cai.max().idxmax())
    row = results.synapses.index[results.synapses.granule == cell][0]
    olfbulb.replay(results, str(cell), at=f"spine:{row}", out=tmp_path / "again")
    again = pd.read_csv(tmp_path / "again" / "traces.csv")
    assert again[f"{cell}/spine:{row}/cai_mm"].max() > 10 * POOL["rest_mm"]
