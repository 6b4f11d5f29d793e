"""Repeating studies on a model's cells, in a worker."""

from collections.abc import Callable, Mapping, Sequence

from olfbulb.engine.launch import run_workers
from olfbulb.execution.one_cell import scratch_folder
from olfbulb.fitting import tasks
from olfbulb.fitting.copies import Copies, mod_files
from olfbulb.fitting.evidence import Evidence
from olfbulb.fitting.protocols import Values
from olfbulb.mechanisms import compiled
from olfbulb.results.folder import Workspace
from olfbulb.schema import Spec
from olfbulb.schema.cells import Cell
from olfbulb.schema.studies import Study


def compile_for(single: Spec, tell: Callable[[str], None]) -> None:
    form = Copies(single, 1).form(list(single.cellParams.values()))
    notice = "Compiling the mechanisms, which is needed once"
    compiled(mod_files(form), form.coreneuron, lambda: tell(notice))


def repeat_studies(
    single: Spec,
    studies: Mapping[str, Study],
    cells: Sequence[Cell] = (),
    tell: Callable[[str], None] = lambda news: None,
) -> list[Values]:
    """Return what the studies find in a single cell, or in each of these variants of it."""
    compile_for(single, tell)
    tell(f"Repeating {len(studies)} studies")
    task = tasks.Measuring(single, [*(cells or single.cellParams.values())], Evidence({**studies}))
    with scratch_folder() as folder:
        tasks.leave(workspace := Workspace(folder), tasks.TASK, task)
        run_workers(workspace, 1, lambda done: None, tasks.measure_cells)
        return [each.values for each in tasks.pick_up(workspace, tasks.ANSWER)]
