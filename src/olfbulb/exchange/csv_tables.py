"""A run as CSV tables."""

import re
from pathlib import Path

import pandas as pd

from olfbulb.disk import staged
from olfbulb.results import StoredRun

_SYNAPSE_COLUMNS = ["mitral", "granule", "distance_um", "excitatory_weight", "inhibitory_weight"]


def as_text(value: str) -> str:
    """The value, quoted if it starts like a formula, which a spreadsheet would run."""
    if re.fullmatch(r"[-+]?\d*\.?\d+(e[-+]?\d+)?", value):
        return value
    return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def export_csv(results: StoredRun, folder: Path, overwrite: bool = False) -> list[Path]:
    """Write the tables. A file with other contents is replaced only with `overwrite`."""
    synapses = results.synapses[_SYNAPSE_COLUMNS]
    tables = {
        "cells.csv": results.cells,
        "spikes.csv": results.spikes,
        "sniffs.csv": results.sniffs.assign(odor=results.sniffs.odor.map(as_text)),
        "synapses.csv": synapses.assign(synapse=synapses.index),
    }
    for name, table in (("connections", results.connections), ("junctions", results.junctions)):
        if not table.empty:
            tables[f"{name}.csv"] = table.assign(rule=table.rule.map(as_text))
    if not results.trials.empty:
        tables["trials.csv"] = results.trials.assign(
            odor=results.trials.odor.map(as_text)
        ).reset_index()
    if not results.variation.empty:
        tables["variation.csv"] = results.variation
    if not results.lfp.empty:
        tables["lfp.csv"] = results.lfp.reset_index()
    with staged(folder, overwrite) as staging:
        for name, table in tables.items():
            table.to_csv(staging / name, index=False, float_format="%.10g")
    return [folder / name for name in tables]


def write_square(matrix: pd.DataFrame, path: Path) -> None:
    """Write a table whose header and first column name the same odors."""
    matrix.rename(index=as_text, columns=as_text).round(4).to_csv(path, index_label="odor")
