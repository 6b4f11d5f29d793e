"""The NeuroML export, judged by the schema, jNeuroML, libNeuroML and NEURON."""

import math
import shutil

import numpy as np
import pytest
import yaml
from neuroml.loaders import read_neuroml2_file
from neuroml_support import KEPT, assert_valid, export, run_in_neuron, tool
from support import AUTHORS, DATA, TINY, TINY_BULB, cli, experiment, simulate, spike_times

from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.exchange.nml import export as exporter
from olfbulb.results import load_learned

SOURCES = {
    "cells": KEPT / "cells.yaml",
    "grown": KEPT / "grown.yaml",
    "column": "migliore2007/column",
}
EVERY_FUNCTION = DATA / "every_function.yaml"
PHANTOMS = {"connParams.reciprocal.phantoms": {"enabled": True, "fill_to": 3}}


def network_in(folder):
    (file,) = folder.glob("*.net.nml*")
    document = read_neuroml2_file(str(file), include_includes=True)
    return document, document.networks[0]


def counts(network):
    cells = sum(p.get_size() for p in network.populations if p.component.endswith("_cell"))
    halves = [
        sum(len(p.connection_wds) for p in network.projections if p.synapse.startswith(half))
        for half in ("excitatory", "inhibitory")
    ]
    return cells, *halves


@pytest.mark.parametrize("name", SOURCES)
def test_the_kept_files_are_a_fresh_export(name, tmp_path):
    fresh = export(SOURCES[name], tmp_path / name)
    kept = [*(KEPT / name).glob("*.nml"), *(KEPT / name).glob("LEMS_*.xml")]
    assert {p.name: p.read_text() for p in kept} == {
        p.name: p.read_text() for p in fresh.iterdir()
    }, "the model or the exporter has changed: make neuroml"


def test_every_file_passes_the_schema_and_jneuroml(tmp_path):
    named = {"odors.<b>x</b> ]]>": [1] * 12, "odor": "<b>x</b> ]]>", "name": "<1> & '2'"}
    own = export(EVERY_FUNCTION, tmp_path / "own", named, "0-2", 2)
    bulb = export(TINY_BULB, tmp_path / "bulb", PHANTOMS, "0", 2)
    assert_valid([*KEPT.glob("*/*.nml"), *own.glob("*.nml"), *bulb.glob("*.nml")], tmp_path)
    assert "the odor <b>x</b>" in network_in(own)[1].notes


CLAMP = """<Lems><Target component="s"/>
<Include file="Cells.xml"/><Include file="Networks.xml"/><Include file="Simulation.xml"/>
{includes}
<ComponentType name="clamp">
  <Parameter name="to" dimension="voltage"/><Parameter name="temperature" dimension="temperature"/>
  <Constant name="REST" dimension="voltage" value="-65mV"/>
  <Constant name="ONSET" dimension="time" value="0.1ms"/>
  <ComponentReference name="channel" type="ionChannelHH"/>
  <Exposure name="v" dimension="voltage"/><Exposure name="open" dimension="none"/>
  <Dynamics>
    <StateVariable name="v" dimension="voltage" exposure="v"/>
    <DerivedVariable name="open" dimension="none" exposure="open" select="channel/fopen"/>
    <OnStart><StateAssignment variable="v" value="REST"/></OnStart>
    <OnCondition test="t .geq. ONSET"><StateAssignment variable="v" value="to"/></OnCondition>
  </Dynamics>
  <Structure><ChildInstance component="channel"/></Structure>
</ComponentType>
<ComponentType name="bench"><Children name="clamps" type="clamp"/></ComponentType>
<bench id="b">{clamps}</bench>
<Simulation id="s" length="3ms" step="0.0001ms" target="b">
  <OutputFile id="o" fileName="open.dat">{columns}</OutputFile>
</Simulation></Lems>"""


def test_channels_under_voltage_clamp_in_jneuromls_interpreter(tmp_path):
    """Against the closed form of a step, x∞ + (x₀ − x∞) exp(−t/τ), of our own definitions."""
    folder, channels = export(EVERY_FUNCTION, tmp_path / "own"), experiment(EVERY_FUNCTION).channels
    ours = {f"na_channel_sh_{sh}": ("na", {"sh": sh}) for sh in (0, 10, 15)}
    ours |= {f"{name}_channel": (name, {}) for name in ("ka", "kdr")}
    ours |= {"ih_channel_v_half_m80": ("ih", {}), "odd_channel_t_m3p5": ("odd", {})}
    assert {p.name.split(".")[0] for p in folder.glob("*.channel.nml")} == {*ours, "leak"}
    cases = [(name, mv) for name in ours for mv in (-90, -20, 30)]
    clamp = '<clamp id="c{}" channel="{}" to="{}mV" temperature="35degC"/>'
    (folder / "clamp.xml").write_text(
        CLAMP.format(
            includes="".join(f'<Include file="{name}.channel.nml"/>' for name in ours),
            clamps="".join(clamp.format(i, *case) for i, case in enumerate(cases)),
            columns="".join(
                f'<OutputColumn id="c{i}" quantity="c{i}/open"/>' for i in range(len(cases))
            ),
        )
    )
    tool("pynml", "clamp.xml", "-nogui", cwd=folder)
    seconds, *theirs = np.loadtxt(folder / "open.dat")[1500::500].T
    for (name, mv), measured in zip(cases, theirs, strict=True):
        channel, values = channels[ours[name][0]], ours[name][1]
        before, after = channel.rates(-65, 35, values), channel.rates(mv, 35, values)
        expected = math.prod(
            (inf + (before[x][0] - inf) * np.exp(-(1000 * seconds - 0.1) / tau))
            ** channel.gates[x].power
            for x, (inf, tau) in after.items()
        )
        assert measured == pytest.approx(expected, rel=0.01, abs=0), (name, mv)


def test_standard_types_are_used_where_they_are_exact(tmp_path):
    folder = export(EVERY_FUNCTION, tmp_path / "own", cells="0")
    gates = {
        (channel.id.split("_")[0], gate.id): gate
        for channel in network_in(folder)[0].ion_channel
        for gate in channel.gates
    }
    m, b, c = gates["na", "m"], gates["odd", "b"], gates["odd", "c"]
    assert (m.type, m.forward_rate.type) == ("gateHHratesTau", "HHExpLinearRate")
    assert m.forward_rate.rate == "2.88 per_ms"
    assert (b.type, b.forward_rate.type, b.reverse_rate.type) == (
        *("gateHHrates", "HHExpRate", "HHSigmoidRate"),
    )
    assert (c.steady_state.type, c.time_course.type) == ("HHSigmoidVariable", "fixedTimeCourse")
    assert gates["odd", "a"].steady_state.type == "odd_channel_t_m3p5_a_inf"


@pytest.mark.slow
def test_canonical_cells_in_neuron_by_way_of_jneuroml(tmp_path):
    mitral, granule = (c for c in AUTHORS["cells"] if c["model"] == "yu2013")
    spikes, _ = run_in_neuron(shutil.copytree(KEPT / "cells", tmp_path / "cells"))
    assert list(spikes[0]) == pytest.approx(mitral["step_nA"][0.4], abs=1)
    assert list(spikes[1]) == pytest.approx(mitral["sniff_nS"][10], abs=1)
    # Our step of 0.025 ms makes this train 0.35 % too fast. The slow test has a finer one.
    assert len(spikes[2]) == len(granule["step_nA"][0.04])
    assert list(spikes[2][:4]) == pytest.approx(granule["step_nA"][0.04][:4], abs=1)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "cell"), [("cells", 2), ("grown", 0)])
def test_late_spikes_agree_too_at_a_finer_step(name, cell, tmp_path):
    """At 0.025 ms our own step moves them by more than 1 ms."""
    ours = simulate(SOURCES[name], "run", dt=0.005, form="reference")
    spikes, _ = run_in_neuron(export(SOURCES[name], tmp_path / name, cells=str(cell), dt=0.005))
    assert list(spikes[cell]) == pytest.approx(spike_times(ours, cell).tolist(), abs=1)


@pytest.mark.slow
def test_grown_cells_give_our_spike_counts_by_way_of_jneuroml(tmp_path):
    ours = simulate(SOURCES["grown"], "run", form="reference")
    spikes, _ = run_in_neuron(shutil.copytree(KEPT / "grown", tmp_path / "grown"))
    kept = yaml.safe_load((KEPT / "grown" / ".test.grown.mep").read_text())["experiments"]
    for cell in range(3):
        assert len(spikes[cell]) == len(spike_times(ours, cell))
        assert kept[f"mitral_{cell}"]["expected"]["spike times"] == list(spike_times(ours, cell))


@pytest.mark.slow
def test_column_learns_the_same_profile_by_way_of_jneuroml(tmp_path):
    """The authors' column has weights above 0.9 up to 25 µm, and under 0.05 from 130 µm.

    The export takes over after 2 s, when neither holds yet, and has until 5 s.
    """
    simulate(SOURCES["column"], "begun", duration=2000)
    keys = {"weights_from": "begun", "duration": 3000}
    ours = simulate(SOURCES["column"], "ours", **keys)
    spikes, synapses = run_in_neuron(export(SOURCES["column"], tmp_path / "column", **keys))
    own = [
        s for s in synapses if s["half"] == "inhibitory" and s["post"].startswith("mitral_cell[0]")
    ]
    states = np.array([[s[key] for s in own] for key in ("first", "last")])  # every 10 µm
    first, last = 1 / (1 + np.exp((25 - states) / 3))
    assert len(last) == 50
    assert first[:3].max() < 0.9 < last[:3].min()
    assert first[13:].min() > 0.05 > last[13:].max()
    assert len(spikes[0]) == pytest.approx(len(spike_times(ours, 0)), rel=0.1)


@pytest.mark.slow
def test_a_learned_network_starts_with_its_weights_and_goes_on_as_ours_does(tmp_path):
    """A mitral and a granule cell, whose one synapse learns until 60 ms and is frozen after."""
    pair = {
        "popParams.mitral.positions_um": [0],
        "popParams.granule": {"numCells": 1, "span_um": [100, 100]},
        "connParams.reciprocal.excitatory.initial_state": 40,
        "connParams.reciprocal.inhibitory": {"initial_state": 20, "peak_sd": 0.3},
        "synMechParams.excitatory.peak_ns": 4,
        "recordCells": [],
    }
    simulate("migliore2007/one-cell", "trained", pair, duration=200)
    phases = [{"duration": 60}, {"duration": 90, "plasticity": False}]
    keys = {"weights_from": "trained", "phases": phases}
    ours = simulate("migliore2007/one-cell", "ours", pair, **keys)
    done = cli("export", "neuroml", "trained", "--out", "learned", "--set", f"phases={phases}")
    assert "starts with learned weights" in done.stdout
    spikes, synapses = run_in_neuron(tmp_path / "learned")
    for key, run in (("first", "trained"), ("last", "ours")):
        expected = {half: states.item() for half, states in load_learned(run).states.items()}
        assert {s["half"]: s[key] for s in synapses} == expected
    assert all(20 != s["first"] != 40 and s["first"] != s["last"] for s in synapses)
    assert list(spikes[0]) == pytest.approx(spike_times(ours, 0), abs=1)


@pytest.mark.parametrize("limit", [100_000, 0], ids=["xml", "hdf5"])
def test_libneuroml_reads_back_every_connection_at_its_place(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(exporter, "MOST_CONNECTIONS_IN_XML", limit)
    circuit = build_circuit(experiment(TINY_BULB))
    document, network = network_in(export(TINY_BULB, tmp_path / "bulb"))
    assert counts(network) == (len(circuit.cells), len(circuit.synapses), len(circuit.synapses))
    cell = next(cell for cell in document.cells if cell.id == "mitral_0_cell")
    distances = []
    for projection in (p for p in network.projections if p.presynaptic_population == "mitral_0"):
        for connection in projection.connection_wds:
            segment, part = connection.pre_segment_id, connection.pre_fraction_along
            distances.append(0.0)
            while segment:
                distances[-1] += part * cell.get_segment_length(segment)
                segment, part = cell.get_segment(segment).parent.segments, 1
    own = np.sort(circuit.synapses.distance_um[circuit.synapses.dendrite_cell == 0])
    assert np.sort(distances) == pytest.approx(own, abs=10.01)  # half a compartment


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("yu2013/small", {"popParams.granule.numCells": 60}),
        ("migliore2014/glomerulus", {"connParams.reciprocal.um_per_synapse": 100}),
    ],
    ids=["ring", "glomerulus"],
)
def test_whole_networks_validate_and_read_back(name, settings, tmp_path):
    circuit = build_circuit(experiment(name, settings))
    folder = export(name, tmp_path / "whole", settings)
    assert_valid(list(folder.glob("*.nml")), folder)
    assert counts(network_in(folder)[1]) == (len(circuit.cells), *[len(circuit.synapses)] * 2)


def test_a_part_has_only_its_cells_and_the_synapses_between_them(tmp_path):
    synapses = build_circuit(experiment(TINY)).synapses
    inside = np.isin(synapses.dendrite_cell, [2, 3, 4]) & np.isin(synapses.spine_cell, [15, 16, 20])
    network = network_in(export(TINY, tmp_path / "part", cells="2-4, 15,16,20"))[1]
    assert counts(network) == (6, inside.sum(), inside.sum())
    assert 0 < inside.sum() < 9


@pytest.mark.parametrize(
    ("source", "keys", "words"),
    [
        (DATA / "tiny_protocol.yaml", {}, "'branch_from' at 300 ms cannot be exported"),
        (TINY, {"cells": "0,36"}, "there is no cell 36"),
        (TINY, {"cells": "5-2"}, "numbers or ranges"),
        (TINY, {"partners": 3}, "goes with --cells"),
        (
            TINY,
            {
                "mod_files": {"shunt": {"file": str(DATA / "shunt.mod")}},
                "settings": {"cellParams.granule.secs.soma.mechs.shunt": {}},
            },
            "mod_files.shunt: NMODL cannot be written as NeuroML",
        ),
    ],
)
def test_what_cannot_be_written_is_refused_by_name_and_leaves_no_file(
    source, keys, words, tmp_path
):
    with pytest.raises(InputError, match=words):
        export(source, tmp_path / "out", **keys)
    assert not list(tmp_path.glob("out/*"))
