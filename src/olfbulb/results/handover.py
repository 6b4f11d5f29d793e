"""What the process that plans a run leaves in the workspace: the circuit, and each rank's share.

These files are safe to unpickle, as each start writes them anew.
"""

import copyreg
import pickle
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from olfbulb.circuit import Cells, Circuit
from olfbulb.forms.share import Share
from olfbulb.results.folder import Workspace, whole_file
from olfbulb.schema import Spec


def hand_over(
    workspace: Workspace, experiment: Spec, circuit: Circuit, shares: Iterable[Share] = ()
) -> None:
    _store(workspace.handover, (experiment, circuit))
    # The table of cells is in every share, and is stored once.
    table = workspace.path / "cells.pickle"
    _store(table, replace(circuit.cells))
    for rank, share in enumerate(shares):
        _store(workspace.share(rank), share, {Cells: lambda _: (_load, (table,))})


def take_over(workspace: Workspace) -> tuple[Spec, Circuit]:
    experiment, circuit = _load(workspace.handover)
    return experiment, circuit


def take_share(workspace: Workspace, rank: int) -> Share:
    share: Share = _load(workspace.share(rank))
    projections = {name: each.compact() for name, each in share.projections.items()}
    return replace(share, projections=projections)


def _store(path: Path, value: object, reducers: dict[type, Any] | None = None) -> None:
    with whole_file(path) as partial, partial.open("wb") as file:
        pickler = pickle.Pickler(file, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = copyreg.dispatch_table | (reducers or {})
        pickler.dump(value)


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
