"""A run as NWB, and as Neo's objects."""

import sys
from pathlib import Path

import numpy as np
import pynwb
import pytest
from nwbinspector import Importance, inspect_nwbfile
from stored_runs import RING, edited_ring
from support import DATA, cli, spike_times

import olfbulb
from olfbulb import InputError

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
RUNS = {
    "first release's bulb": lambda: olfbulb.load(DATA / "format1" / "bulb-finished"),
    "protocol": lambda: edited_ring("run", datasets=PROTOCOL),
    "silent and unrecorded": lambda: edited_ring("run", datasets=NOTHING),
}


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
        assert len(session.acquisition) == len(results.voltages.columns)
        for (cell, site), v_mv in results.voltages.items():
            series = session.acquisition[f"cell_{cell}_{site}"]
            assert series.get_data_in_units() == pytest.approx(v_mv.to_numpy() / 1000)
            assert series.get_timestamps() == pytest.approx(v_mv.index.to_numpy() / 1000)


def test_the_command_writes_phases_as_epochs_and_sniffs_up_to_the_next():
    done = cli("export", "nwb", RUNS["protocol"]().folder, "--out", "run.nwb")
    assert (done.stdout, done.stderr) == ("run.nwb\n", "")
    with pynwb.NWBHDF5IO("run.nwb") as reader:
        session = reader.read()
        assert session.epochs.to_dataframe().values.tolist() == [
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
