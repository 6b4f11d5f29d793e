"""olfbulb export."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from olfbulb.cli.options import Duration, OdorName, Overwrite, RunFolder, Seed, Settings, resolved

if TYPE_CHECKING:
    from olfbulb.forms.explicit import Explicit

export = typer.Typer(no_args_is_help=True, rich_markup_mode=None)

Source = Annotated[
    str,
    Argument(
        metavar="EXPERIMENT|RUN",
        help="A name from 'olfbulb list' or a YAML file; or a finished run, with what it learned.",
    ),
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder to write.")]
Cells = Annotated[
    str | None,
    Option(metavar="ID,ID", help="Only these cells and the synapses between them: 0,3,100-119."),
]
Partners = Annotated[
    int,
    Option(metavar="N", help="With --cells: also the N granule cells that contact them most."),
]


def _model(
    source: str, settings: list[str] | None, cells: str | None, partners: int, **flags: object
) -> "Explicit":
    from olfbulb.exchange.selection import experiment_in, select

    file, learned = experiment_in(source)
    return select(resolved(file, settings, weights_from=learned, **flags), cells, partners)


@export.command()
def csv(folder: RunFolder, out: Out, overwrite: Overwrite = False) -> None:
    """Write a run's cells, spikes, sniffs and synapses as CSV tables.

    Example: olfbulb export csv runs/yu2013-small --out tables
    """
    from olfbulb.exchange.tables import export_csv
    from olfbulb.results import load

    print(*export_csv(load(folder), out, overwrite), sep="\n")


@export.command()
def neuroml(
    source: Source,
    out: Out,
    seed: Seed = None,
    duration: Duration = None,
    odor: OdorName = None,
    cells: Cells = None,
    partners: Partners = 0,
    settings: Settings = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a network as NeuroML 2, with a LEMS file that runs it.

    Example: olfbulb export neuroml migliore2007/column --out column
    """
    model = _model(source, settings, cells, partners, seed=seed, duration=duration, odor=odor)

    from olfbulb.exchange.nml import export_neuroml
    from olfbulb.report.words import exported

    lems = export_neuroml(model, out, overwrite)
    print(*exported(model.facts()), f"LEMS file: {lems}", sep="\n")


@export.command()
def netpyne(
    source: Source,
    out: Out,
    seed: Seed = None,
    duration: Duration = None,
    odor: OdorName = None,
    cells: Cells = None,
    partners: Partners = 0,
    settings: Settings = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a network as a folder for NetPyNE-UI and plain NetPyNE.

    Example: olfbulb export netpyne migliore2014/glomerulus --cells 0-4 --partners 20 --out bulb
    """
    model = _model(source, settings, cells, partners, seed=seed, duration=duration, odor=odor)

    from olfbulb.exchange.netpyne_folder import export_netpyne
    from olfbulb.report.words import exported

    note = export_netpyne(model, out, overwrite)
    print(*exported(model.facts()), f"How to open it: {note}", sep="\n")
