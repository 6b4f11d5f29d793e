"""A run as CSV tables."""

import filecmp
import tempfile
from pathlib import Path

from olfbulb.errors import InputError
from olfbulb.results import Results

_SYNAPSE_COLUMNS = ["mitral", "granule", "distance_um", "excitatory_weight", "inhibitory_weight"]


def _as_text(value: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def export_csv(results: Results, folder: Path, overwrite: bool = False) -> list[Path]:
    """Write the four tables. A file with other contents is replaced only with `overwrite`."""
    tables = {
        "cells.csv": results.cells,
        "spikes.csv": results.spikes,
        "sniffs.csv": results.sniffs.assign(odor=results.sniffs.odor.map(_as_text)),
        "synapses.csv": results.synapses[_SYNAPSE_COLUMNS],
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as staging:
            for name, table in tables.items():
                fresh, old = Path(staging, name), folder / name
                table.to_csv(fresh, index=False, float_format="%.10g")
                if old.exists() and not overwrite and not filecmp.cmp(fresh, old, shallow=False):
                    raise InputError(
                        f"{old}: holds other data; choose another folder, or --overwrite"
                    )
            for name in tables:
                Path(staging, name).replace(folder / name)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    return [folder / name for name in tables]
