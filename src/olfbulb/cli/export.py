"""The commands that write a run or a network in another format."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import olfbulb
from olfbulb.cli.options import (
    Duration,
    OdorName,
    Overwrite,
    RunFolder,
    Seed,
    Settings,
    parse_settings,
)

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


@export.command()
def csv(folder: RunFolder, out: Out, overwrite: Overwrite = False) -> None:
    """Write a run's cells, spikes, sniffs and synapses as CSV tables.

    Example: olfbulb export csv runs/yu2013-small --out tables
    """
    print(*olfbulb.export("csv", folder, out=out, overwrite=overwrite).files, sep="\n")


@export.command()
def nwb(
    folder: RunFolder,
    out: Annotated[Path, Option(metavar="FILE.nwb", help="The file to write.")],
    overwrite: Overwrite = False,
) -> None:
    """Write a run's spikes, sniffs, phases and voltages as NWB. It needs PyNWB.

    Example: olfbulb export nwb runs/yu2013-small --out small.nwb
    """
    print(*olfbulb.export("nwb", folder, out=out, overwrite=overwrite).files)


@export.command()
def weights(
    folder: RunFolder,
    out: Annotated[Path, Option(metavar="FILE.npz", help="The file to write.")],
    overwrite: Overwrite = False,
) -> None:
    """Write what a run has learned as one small file, for --weights-from.

    Example: olfbulb export weights runs/yu2013-demo --out octanal.npz
    """
    print(*olfbulb.export("weights", folder, out=out, overwrite=overwrite).files)


def _network_command(format: str, opening: str) -> Callable[..., None]:
    """Return the command for that format. `opening` introduces the file to open."""

    def command(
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
        from olfbulb.report.setup_words import exported

        changes = parse_settings(settings, seed=seed, duration=duration, odor=odor)
        (file,), facts = olfbulb.export(
            format,
            source,
            out=out,
            cells=cells,
            partners=partners,
            settings=changes,
            overwrite=overwrite,
        )
        print(*exported(facts), f"{opening}: {file}", sep="\n")

    return command


export.command(
    "neuroml",
    help="Write a network as NeuroML 2, with a LEMS file that runs it.\n\n"
    "Example: olfbulb export neuroml migliore2007/column --out column",
)(_network_command("neuroml", "LEMS file"))
export.command(
    "netpyne",
    help="Write a network as a folder for NetPyNE-UI and plain NetPyNE.\n\n"
    "Example: olfbulb export netpyne migliore2014/glomerulus --cells 0-4 --partners 20 --out bulb",
)(_network_command("netpyne", "How to open it"))
