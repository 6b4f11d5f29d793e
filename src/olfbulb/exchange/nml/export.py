"""Writing the files of one export."""

import io
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import neuroml.utils  # libNeuroML's HDF5 methods use this without importing it
from neuroml.writers import NeuroMLWriter

from olfbulb.disk import check_room, staged
from olfbulb.errors import DiskFullError, InputError
from olfbulb.exchange.nml.cells import CellWriter, Segments, population_id
from olfbulb.exchange.nml.channels import channel_document, leak_document
from olfbulb.exchange.nml.documents import described_by, document, notes, quantity, write
from olfbulb.exchange.nml.ids import LEAK_ID, Ids, identifier
from olfbulb.exchange.nml.lems import write_lems
from olfbulb.exchange.nml.network import NetworkWriter
from olfbulb.exchange.nml.stand_ins import with_stand_ins
from olfbulb.forms.explicit import Explicit
from olfbulb.schema import Spec
from olfbulb.schema.stimuli import VoltageClamp

MOST_CONNECTIONS_IN_XML = 100_000


def export_neuroml(explicit: Explicit, folder: Path, overwrite: bool = False) -> Path:
    """Write the network into `folder`, and return the LEMS file that runs it."""
    name = identifier(explicit.experiment.name)
    for key, why in _lacking(explicit.experiment):
        raise InputError(f"{key}: {why}. Set this to null, or use 'olfbulb export netpyne'")
    explicit = Explicit(with_stand_ins(explicit.experiment), explicit.circuit, explicit.cells)
    ids = Ids()
    with staged(folder, overwrite) as staging:
        files, segments = _write_cells(staging, explicit, ids)
        writer = NetworkWriter(explicit, segments, ids)
        network = _network(ids.new("network", name), explicit, writer)
        # The list of files can be too long for an HDF5 file's own header.
        parts = f"{name}.parts.nml"
        content = document(name, [parts], networks=[network])
        if explicit.facts()["connections"] > MOST_CONNECTIONS_IN_XML:
            file = _write_hdf5(staging / f"{name}.net.nml.h5", content, writer.projections())
        else:
            network.projections = list(writer.projections())
            file = write(staging / f"{name}.net.nml", content)
        synapses = document(f"{name}_synapses", **writer.synapses.parts())
        files.append(write(staging / f"{name}.synapses.nml", synapses))
        write(staging / parts, document(f"{name}_parts", files, **writer.sources()))
        write_lems(staging / f"LEMS_{name}.xml", name, network.id, file, explicit, writer)
    return folder / f"LEMS_{name}.xml"


def _lacking(experiment: Spec) -> Iterator[tuple[str, str]]:
    """Yield the keys that only the NetPyNE folder can carry, each with the reason."""
    for label, target in experiment.stimTargetParams.items():
        if isinstance(experiment.stimSourceParams[target.source], VoltageClamp):
            yield f"stimTargetParams.{label}", "an SEClamp cannot be exported as NeuroML"
    for label, site in experiment.recordTraces.items():
        if not site.is_voltage:
            yield f"recordTraces.{label}", "the LEMS file records only voltages"
    for name in (name for name in experiment.block or () if name not in experiment.channels):
        yield f"block.{name}", "the block of hh or of a mod file cannot be exported as NeuroML"


def _write_cells(
    folder: Path, explicit: Explicit, ids: Ids
) -> tuple[list[str], dict[str, Segments]]:
    """Write the cells and channels, and return the cells' files and their segments.

    Each has a file of its own, as libNeuroML would hold every cell in memory.
    """
    writer, files, segments = CellWriter(explicit, ids), [], {}
    for kind in explicit.kinds:
        name = population_id(kind, ids)
        cell, segments[name], included = writer.cell(kind)
        content = document(f"{name}_file", included, cells=[cell])
        files.append(write(folder / f"{name}.cell.nml", content))
    write(folder / f"{LEAK_ID}.channel.nml", leak_document())
    for name, current in writer.channels.items():
        write(folder / f"{name}.channel.nml", channel_document(current, explicit.experiment, ids))
    for name, pool in writer.pools.items():
        write(folder / f"{name}.nml", document(name, fixed_factor_concentration_models=[pool]))
    return files, segments


def _network(name: str, explicit: Explicit, writer: NetworkWriter) -> Any:
    experiment, facts = explicit.experiment, explicit.facts()
    told = [f"{experiment.description or experiment.name}. Written by olfbulb"]
    told.append(f"with seed {experiment.seed} and the odor {facts['odor']}.")
    told += [f"Synthetic, not measured: {what}." for what in facts["synthetic"]]
    return neuroml.Network(
        id=name,
        metaid=name,
        notes=notes(" ".join(told)),
        annotation=described_by(name, experiment.sources or []),
        type="networkWithTemperature",
        temperature=quantity(experiment.hParams.celsius, "degC"),
        populations=list(writer.populations()),
        electrical_projections=writer.electrical_projections(),
        input_lists=writer.input_lists(),
    )


def _write_hdf5(path: Path, content: Any, projections: Iterable[Any]) -> str:
    """Write what libNeuroML's own writer would, a projection at a time; return the file's name."""
    import tables

    (network,), content.networks = content.networks, []
    network.projections, header = projections, io.StringIO()
    NeuroMLWriter.write(content, header, close=False)
    packed = tables.Filters(complevel=1)  # or each projection takes a whole chunk of 64 kB
    try:
        with (
            warnings.catch_warnings(),
            tables.open_file(path, "w", content.id, filters=packed) as file,
        ):
            warnings.simplefilter("ignore", tables.PerformanceWarning)  # of many children
            warnings.simplefilter("ignore", tables.NaturalNameWarning)
            root = file.create_group("/", "neuroml")
            root._f_setattr("id", content.id)
            root._f_setattr("notes", network.notes)
            root._f_setattr("neuroml_top_level", header.getvalue())
            network.exportHdf5(file, root)
        # PyTables says nothing of writes that fail as it closes a file.
        tables.open_file(path).close()
        check_room(path.parent, "")
    except tables.HDF5ExtError as error:
        check_room(path.parent, str(error))
        raise DiskFullError(f"cannot write {path.name}: HDF5 could not finish it") from None
    return path.name
