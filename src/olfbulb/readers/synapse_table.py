"""A table of synapses and their weights, such as an edited synapses.csv."""

import csv
import io
import re
from pathlib import Path

import pandas as pd

from olfbulb.errors import InputError, caseless, nearest
from olfbulb.readers.text import read_text
from olfbulb.schema.network import HALVES
from olfbulb.schema.numbers import typed_number

TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
MAX_BYTES = 200_000_000
KEYS = ("synapse", "mitral", "granule", "distance_um")
WEIGHTS = tuple(f"{half}_weight" for half in HALVES)
_HEADER = re.compile(rf"^[^#\n]*({'|'.join(WEIGHTS)}).*$".replace("_", "[_ ]"), re.I | re.M)


def read_synapse_table(path: Path) -> pd.DataFrame:
    """Return its columns among KEYS and WEIGHTS, by line. A weight that is left empty is nan."""
    cells = _cells(path)
    if "synapse" not in cells and not {"mitral", "granule"} <= set(cells):
        raise InputError(f"{path}: needs the columns mitral and granule, or the column synapse")
    if cells.empty:
        raise InputError(f"{path}: has no rows under its header")
    table = cells.map(typed_number).astype(float)
    for name, values in table.items():
        if name in WEIGHTS:
            valid, wanted = values.between(0, 1) | (cells[name] == ""), "from 0 to 1"
        elif name == "distance_um":
            valid, wanted = values.between(0, 1e9), "a distance"
        else:
            # 1.250 may be a spreadsheet's 1250, but 1.000 would pass for 1.
            valid, wanted = cells[name].str.fullmatch(r"[0-9]{1,12}([.,]00?)?"), "a whole number"
        if not valid.all():
            line = valid.idxmin()
            raise InputError(
                f"{path}, line {line}: {name} should be {wanted}, not '{cells[name][line][:40]}'"
            )
    return table


def _cells(path: Path) -> pd.DataFrame:
    """Return the known columns as text, without empty rows and comments."""
    text = read_text(path, MAX_BYTES)
    header = _HEADER.search(text)
    if not header:
        raise InputError(f"{path}: has no column {' or '.join(WEIGHTS)}")
    above = text.count("\n", 0, header.start())
    separator = max(",;\t|", key=header[0].count)
    reader = csv.reader(
        io.StringIO(text[header.start() :]), delimiter=separator, skipinitialspace=True
    )
    try:
        names = [caseless(name.strip()).replace(" ", "_") for name in next(reader)]
        rows = {}
        for row in filter(_has_values, reader):
            rows[above + reader.line_num] = row
    except csv.Error as error:
        raise InputError(f"{path}, line {above + reader.line_num}: {error}") from None
    _check_names(names, f"{path}, line {above + 1}")
    for line, row in rows.items():
        if len(row) < len(names) or any(row[len(names) :]):
            raise InputError(f"{path}, line {line}: has {len(row)} values for {len(names)} columns")
    columns = {
        name: [row[place].strip() for row in rows.values()]
        for place, name in enumerate(names)
        if name in (*KEYS, *WEIGHTS)
    }
    return pd.DataFrame(columns, index=list(rows), dtype=str)


def _has_values(row: list[str]) -> bool:
    return bool("".join(row).strip()) and not row[0].startswith("#")


def _check_names(names: list[str], place: str) -> None:
    """Refuse a column of ours that is misspelt or comes twice. Others are the user's own."""
    lacking = [name for name in (*KEYS, *WEIGHTS) if name not in names]
    for name in names:
        if name in (*KEYS, *WEIGHTS):
            if names.count(name) > 1:
                raise InputError(f"{place}: has the column {name} twice")
        elif not name.endswith("_spikes") and (meant := nearest(name, lacking)):
            raise InputError(f"{place}: if the column '{name[:40]}' means {meant}, rename it")
