"""A run as NWB, and as Neo's objects."""

import shutil
import sys
from pathlib import Path

import h5py
import neo
import numpy as np
import pynwb
import pytest
from nwbinspector import Importance, inspect_nwbfile
from stored_runs import RING, edited_ring
from support import DATA, cli, experiment, spike_times

import olfbulb
from olfbulb import InputError
from olfbulb.config import as_yaml

BULB = DATA / "format1" / "bulb-finished"
ODOR = "(+)-carvone / α: <b>"  # noqa: RUF001
PROTOCOL = {
    "phases/name": ["training", ""],
    "phases/start_ms": [0, 80],
    "phases/end_ms": [80, 120],
    "phases/odor": [ODOR, "none"],
    "phases/concentration": [0.5, 1.0],
    "phases/plasticity": [True, False],
    # Two glomeruli that sniff independently.
    "sniffs/time_ms": [0.0, 10.0, 50.0, 90.0],
    "sniffs/glomerulus": [0, 1, 0, 1],
    "sniffs/odor": [ODOR, ODOR, ODOR, "none"],
}
NOTHING = {
    **dict.fromkeys(("spikes/time_ms", "sniffs/time_ms"), np.empty(0)),
    **dict.fromkeys(("spikes/cell", "sniffs/glomerulus", "voltages/cell"), np.empty(0, int)),
    **dict.fromkeys(("sniffs/odor", "voltages/site"), np.empty(0, "S1")),
    "voltages/v_mv": np.empty((241, 0)),
}
PLACES = [[905.0, 1016.0, 818.0], [655.0, 1041.0, 643.0]]


def with_field(electrodes, names):
    """The stored bulb or ring, with a made-up field that differs in every sample."""
    folder = shutil.copytree(BULB if isinstance(electrodes, list) else RING, Path("run"))
    stored = folder / "experiment.yaml"
    stored.write_text(as_yaml(experiment(stored, recordLFP=electrodes)), encoding="utf-8")
    with h5py.File(folder / "results.h5", "r+") as file:
        shape = len(file["voltages/time_ms"]), len(names)
        file["lfp/v_mv"], file["lfp/name"] = np.random.default_rng(1).normal(size=shape), names
    return olfbulb.load(folder)


RUNS = {
    "electrodes": lambda: with_field(PLACES, ["electrode_0", "electrode_1"]),
    "proxy": lambda: with_field("mean_voltage", ["mean_voltage_proxy"]),
    "first release's bulb": lambda: olfbulb.load(BULB),
    "protocol": lambda: edited_ring("run", datasets=PROTOCOL),
    "silent and unrecorded": lambda: edited_ring("run", datasets=NOTHING),
}


def assert_neo_reads(path, results):
    reader = neo.io.NWBIO(str(path))
    (segment,) = reader.read_block().segments
    reader.close()
    assert [train.name for train in segment.spiketrains] == [
        f"cell_{n}" for n in results.cells.cell
    ]
    for cell, train in enumerate(segment.spiketrains):
        assert train.rescale("ms").magnitude == pytest.approx(spike_times(results, cell))
        end_ms = min(results.ablated_ms[cell], results.summary["duration_ms"])
        assert float(train.t_stop.rescale("ms")) == pytest.approx(end_ms)
    ours = {f"cell_{cell}_{site}": v.to_frame() for (cell, site), v in results.voltages.items()}
    if not results.lfp.empty:
        ours["lfp" if results.spec.electrodes else "mean_voltage_proxy"] = results.lfp
    assert {signal.name for signal in segment.analogsignals} == ours.keys()
    for signal in segment.analogsignals:
        table = ours[signal.name]
        np.testing.assert_array_equal(signal.rescale("mV").magnitude, table)
        assert signal.times.rescale("ms").magnitude == pytest.approx(table.index.to_numpy())
    (epochs,), phases = segment.epochs, results.phases
    assert epochs.times.rescale("ms").magnitude == pytest.approx(list(phases.start_ms))
    assert list(epochs.labels.ravel()) == list(
        phases["name"].where(phases["name"] != "", phases.odor)
    )


@pytest.mark.parametrize("name", RUNS)
def test_the_file_is_valid_and_gives_back_the_spikes_and_voltages(name):
    results = RUNS[name]()
    (path,) = olfbulb.export("nwb", results, out="new/run.nwb").files
    assert pynwb.validate(path=path) == []
    findings = list(inspect_nwbfile(path, importance_threshold=Importance.CRITICAL))
    if results.spikes.empty:  # some of the Inspector's own checks then raise
        findings = [each for each in findings if each.importance != Importance.ERROR]
    assert findings == []
    with pynwb.NWBHDF5IO(path) as reader:
        session = reader.read()
        assert session.session_description.startswith("Simulated")
        units = session.units.to_dataframe()
        assert list(units.population) == list(results.cells.population)
        for cell, seconds in units.spike_times.items():
            assert seconds * 1000 == pytest.approx(spike_times(results, cell), abs=1e-9)
        assert len(session.acquisition) == len(results.voltages.columns) + (not results.lfp.empty)
        for (cell, site), v_mv in results.voltages.items():
            series = session.acquisition[f"cell_{cell}_{site}"]
            assert series.get_data_in_units() == pytest.approx(v_mv.to_numpy() / 1000)
            assert series.get_timestamps() == pytest.approx(v_mv.index.to_numpy() / 1000)
    assert_neo_reads(path, results)


def test_the_field_is_an_electrical_series_with_its_electrodes():
    results = RUNS["electrodes"]()
    with pynwb.NWBHDF5IO(olfbulb.export("nwb", results, out="run.nwb").files[0]) as reader:
        series = reader.read().processing["ecephys"]["LFP"]["lfp"]
        assert series.get_data_in_units() == pytest.approx(results.lfp.to_numpy() / 1000)
        assert series.get_timestamps() == pytest.approx(results.lfp.index.to_numpy() / 1000)
        assert series.electrodes[:][["x", "y", "z"]].values.tolist() == PLACES


def test_the_command_writes_phases_as_epochs_and_sniffs_up_to_the_next():
    done = cli("export", "nwb", RUNS["protocol"]().folder, "--out", "run.nwb")
    assert (done.stdout, done.stderr) == ("run.nwb\n", "")
    with pynwb.NWBHDF5IO("run.nwb") as reader:
        session = reader.read()
        assert session.epochs.to_dataframe().drop(columns="tags").values.tolist() == [
            [0, 0.08, "training", ODOR, 0.5, True],
            [0.08, 0.12, "", "none", 1, False],
        ]
        assert session.intervals["sniffs"].to_dataframe().values.tolist() == [
            [0, 0.05, ODOR, 0],
            [0.01, 0.08, ODOR, 1],
            [0.05, 0.08, ODOR, 0],
            [0.09, 0.12, "none", 1],
        ]
        assert session.source_script == Path("run/experiment.yaml").read_text(encoding="utf-8")


def test_a_file_is_replaced_only_when_asked():
    Path("mine.nwb").write_text("mine")
    with pytest.raises(InputError, match="is there already"):
        olfbulb.export("nwb", RING, out="mine.nwb")
    with pytest.raises(InputError, match=r"ends in \.nwb"):
        olfbulb.export("nwb", RING, out="results.h5", overwrite=True)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("mine.nwb", "mine")]
    olfbulb.export("nwb", RING, out="mine.nwb", overwrite=True)
    assert Path("mine.nwb").read_bytes().startswith(b"\x89HDF")


def test_without_pynwb_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pynwb", None)
    with pytest.raises(InputError, match="pip install pynwb"):
        olfbulb.export("nwb", RING, out="run.nwb")


def test_neo_gets_voltages_and_sniffs_when_asked():
    results = RUNS["protocol"]()
    assert isinstance(results.to_neo(), list)
    segment = results.to_neo(voltages=True, sniffs=True)
    assert list(segment.spiketrains[1].magnitude) == list(spike_times(results, 1))
    (signal,), (sniffs,) = segment.analogsignals, segment.events
    assert signal.annotations == {"cell": 0, "population": "mitral", "site": "soma"}
    assert list(signal.rescale("mV").magnitude[:, 0]) == list(results.voltages[0, "soma"])
    assert signal.times.rescale("ms").magnitude == pytest.approx(results.voltages.index.to_numpy())
    assert list(sniffs.rescale("ms").magnitude) == PROTOCOL["sniffs/time_ms"]
    assert list(sniffs.labels) == PROTOCOL["sniffs/odor"]
    assert len(results.to_neo(sniffs=True).analogsignals) == 0
    assert len(results.to_neo(voltages=True).events) == 0
