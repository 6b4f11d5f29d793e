"""A run as an NWB file, marked as simulated. NWB counts in seconds and volts."""

import uuid
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from olfbulb.arrays import Floats
from olfbulb.disk import staged
from olfbulb.errors import InputError, suffix_of
from olfbulb.results import StoredRun
from olfbulb.results.folder import EXPERIMENT, RESULTS
from olfbulb.results.hdf5 import new_hdf5
from olfbulb.results.reader import read_dataset
from olfbulb.schema import Spec
from olfbulb.versions import __version__

SIMULATED = "Simulated by olfbulb. No animal was recorded."
Columns = dict[str, tuple[str, Any]]  # by name, a description and the values


def export_nwb(results: StoredRun, path: Path, overwrite: bool = False) -> None:
    """Write the cells with their spikes, the sniffs, phases, trials, voltages and field."""
    if suffix_of(path) != ".nwb" or path.is_dir():
        raise InputError(f"--out {path}: should be a file whose name ends in .nwb")
    if path.exists() and not overwrite:
        raise InputError(f"{path}: is there already; choose another name, or --overwrite")
    pynwb = _pynwb()
    experiment = results.spec
    session = _session(results, experiment)
    session.units = _units(results, experiment)
    session.epochs = _epochs(results)
    if len(results.trials):
        session.trials = _trials(results, experiment)
    if len(results.sniffs):
        session.add_time_intervals(_sniffs(results))
    for (cell, site), v_mv in results.voltages.items():
        about = f"The simulated membrane potential of cell {cell}, at the site '{site}'."
        session.add_acquisition(_series(f"cell_{cell}_{site}", about, v_mv, experiment))
    if experiment.electrodes:
        _add_field(session, results.lfp, experiment)
    elif experiment.recordLFP:
        about = "The mean somatic voltage of the simulated cells in glomeruli. It is no field."
        ((name, v_mv),) = results.lfp.items()
        session.add_acquisition(_series(name, about, v_mv, experiment))
    with (
        staged(path.parent, overwrite) as staging,
        new_hdf5(staging / path.name) as (file, _),
        pynwb.NWBHDF5IO(file=file, mode="w") as writer,
    ):
        writer.write(session)


def _pynwb() -> Any:
    try:
        import pynwb
    except ImportError:
        raise InputError("export nwb needs PyNWB: pip install pynwb") from None
    return pynwb


def _session(results: StoredRun, experiment: Spec) -> Any:
    """Return the file with all that says where it comes from, and as yet no data."""
    pynwb = _pynwb()
    written = datetime.fromtimestamp((results.folder / RESULTS).stat().st_mtime, UTC)
    versions = [[name, str(version)] for name, version in results.summary["versions"].items()]
    notes = [f"Written as NWB by olfbulb {__version__}. source_script repeats the run."]
    notes += [f"Synthetic input, not measured: {what}." for what in experiment.synthetic]
    if experiment.odor_source:
        notes.append(experiment.odor_source)
    return pynwb.NWBFile(  # without keywords, as Neo cannot open a file that has any
        session_description=f"{SIMULATED} Experiment {experiment.name}, seed {experiment.seed}.",
        identifier=str(uuid.uuid4()),
        session_start_time=written,
        experiment_description=experiment.description or experiment.name,
        notes=" ".join(notes),
        source_script=(results.folder / EXPERIMENT).read_text(encoding="utf-8"),
        source_script_file_name=EXPERIMENT,
        was_generated_by=versions,
        # Archives ask for a subject. "U" is an unknown sex, and "P0D/" any age.
        subject=pynwb.file.Subject(
            subject_id="simulated", description=SIMULATED, sex="U", age="P0D/"
        ),
    )


def _units(results: StoredRun, experiment: Spec) -> Any:
    """Return a unit for each cell, silent ones too. Its id is the cell's number."""
    pynwb, cells = _pynwb(), results.cells
    spikes = results.spikes.sort_values(["cell", "time_ms"])
    ends_s = np.minimum(results.ablated_ms, results.summary["duration_ms"]) / 1000
    columns: Columns = {
        "_name": ("The name that Neo gives its spike train.", "cell_" + cells.cell.astype(str)),
        "population": ("The population that the cell belongs to.", cells.population),
        "glomerulus": ("Its glomerulus, or -1.", cells.glomerulus.fillna(-1).astype(np.int64)),
        "x_um": ("The soma's x, in micrometres; on a ring, around it.", cells.x_um),
        "y_um": ("The soma's y, in micrometres.", cells.y_um),
        "z_um": ("The soma's z, in micrometres.", cells.z_um),
        "input": ("Its response level to the last odor, times the concentration.", cells.input),
    }
    spike_times = _ragged(
        "spike_times",
        "The somatic spikes, in seconds.",
        spikes.time_ms.to_numpy() / 1000,
        lengths=np.bincount(spikes.cell, minlength=len(cells)),
    )
    observed = _ragged(
        "obs_intervals",
        "The simulated time, up to the cell's ablation if it had one, in seconds.",
        np.column_stack([np.zeros(len(cells)), ends_s]),
        lengths=np.ones(len(cells), dtype=np.int64),
    )
    return pynwb.misc.Units(
        name="units",
        description="The simulated cells. A unit's id is the cell's number in olfbulb.",
        id=cells.cell.to_numpy(),
        columns=[*spike_times, *observed, *_columns(columns)],
        resolution=experiment.dt / 1000,
    )


def _epochs(results: StoredRun) -> Any:
    phases = results.phases
    columns: Columns = {
        "phase": ("The phase's name, if it has one.", phases["name"]),
        "odor": ("The odor, or 'none'.", phases.odor),
        "concentration": ("The factor on the odor's levels.", phases.concentration),
        "plasticity": ("Whether the synapses learn.", phases.plasticity),
    }
    about = "The phases of the protocol. A run without one is a single phase."
    epochs = _intervals("epochs", about, phases.start_ms, phases.end_ms, columns)
    tags = [[name or odor] for name, odor in zip(phases["name"], phases.odor, strict=True)]
    epochs.add_column("tags", "Its name, or else its odor. Neo needs this.", tags, index=True)
    return epochs


def _trials(results: StoredRun, experiment: Spec) -> Any:
    assert experiment.trials
    trials, rest_ms = results.trials, experiment.trials.rest_ms
    columns: Columns = {
        "odor": ("The odor, or 'none' for a blank.", trials.odor),
        "repeat": ("The round, from 0. Each has every odor once.", trials["repeat"]),
    }
    if rest_ms:
        about = "When the clean air before the trial starts, in seconds."
        columns["rest_start_time"] = about, (trials.start_ms - rest_ms) / 1000
    about = "Each presentation of an odor, from its onset to its end."
    return _intervals("trials", about, trials.start_ms, trials.end_ms, columns)


def _sniffs(results: StoredRun) -> Any:
    glomerulus = read_dataset(results.folder, "sniffs/glomerulus")
    sniffs = results.sniffs.assign(glomerulus=glomerulus).sort_values("time_ms", kind="stable")
    phase_ends = results.phases.end_ms.to_numpy(dtype=float)

    def ends_ms(starts: pd.Series) -> Floats:
        borders = np.union1d(starts, phase_ends)
        return np.asarray(borders[np.searchsorted(borders, starts, side="right")])

    ends = sniffs.groupby("glomerulus").time_ms.transform(ends_ms)
    columns: Columns = {
        "odor": ("The odor, or 'none'.", sniffs.odor),
        "glomerulus": ("The glomerulus that sniffs, or -1 for all together.", sniffs.glomerulus),
    }
    about = "Each simulated sniff, from its onset to the next one or to the end of its phase."
    return _intervals("sniffs", about, sniffs.time_ms, ends, columns)


def _series(name: str, about: str, v_mv: Any, experiment: Spec) -> Any:
    """Return voltages by time as a series. Its numbers stay in mV, with NWB's `conversion`."""
    pynwb = _pynwb()
    return pynwb.TimeSeries(
        name=name,
        description=about,
        data=pynwb.H5DataIO(v_mv.to_numpy(), compression="gzip"),
        unit="volts",
        conversion=0.001,
        starting_time=float(v_mv.index[0]) / 1000,
        rate=1000 / (experiment.steps_per_sample * experiment.dt),
        continuity="continuous",
    )


def _add_field(session: Any, lfp: pd.DataFrame, experiment: Spec) -> None:
    """Add the field as the plain series that Neo reads, and link to it from NWB's own place.

    Neo cannot open a file with an ElectricalSeries among its acquisitions.
    """
    ecephys = _pynwb().ecephys
    about = "The simulated field potential, unfiltered, with a column for each electrode."
    plain = _series("lfp", about, lfp, experiment)
    session.add_acquisition(plain)
    points = "Simulated points in a uniform medium. Their x, y and z are in micrometres."
    place = "simulated olfactory bulb"
    device = session.create_device(name="olfbulb", description=SIMULATED)
    group = session.create_electrode_group("recordLFP", points, place, device)
    for x, y, z in experiment.electrodes:
        session.add_electrode(x=x, y=y, z=z, location=place, group=group)
    electrodes = session.create_electrode_table_region(list(range(lfp.shape[1])), points)
    same = {key: getattr(plain, key) for key in ("conversion", "starting_time", "rate")}
    container = ecephys.LFP()
    session.create_processing_module("ecephys", about).add(container)
    container.create_electrical_series("lfp", plain, electrodes, description=about, **same)


def _intervals(name: str, about: str, start_ms: Any, end_ms: Any, columns: Columns) -> Any:
    times: Columns = {
        "start_time": ("When it starts, in seconds.", start_ms / 1000),
        "stop_time": ("When it ends, in seconds.", end_ms / 1000),
    }
    return _pynwb().epoch.TimeIntervals(
        name=name, description=about, columns=_columns(times | columns)
    )


def _columns(columns: Columns) -> list[Any]:
    return [
        _pynwb().core.VectorData(name=name, description=about, data=values.tolist())
        for name, (about, values) in columns.items()
    ]


def _ragged(name: str, about: str, values: Floats, lengths: Any) -> list[Any]:
    """Return a column whose rows have these `lengths`, and its index."""
    core = _pynwb().core
    column = core.VectorData(name=name, description=about, data=values)
    ends = np.cumsum(lengths).astype(np.uint64)
    return [column, core.VectorIndex(name=f"{name}_index", data=ends, target=column)]
