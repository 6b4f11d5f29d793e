"""The commands. A public function is imported when it is called, so `--help` is instant."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

import olfbulb
from olfbulb.cli import anatomy, cell_fits, runs
from olfbulb.cli import odors as odor_commands
from olfbulb.cli.cell import cell
from olfbulb.cli.export import export
from olfbulb.cli.odors import (
    DecimalMark,
    Keep,
    Labels,
    LeaveOut,
    Negate,
    OdorsIn,
    SheetName,
    Where,
    conditions,
)
from olfbulb.cli.options import (
    AsJson,
    Duration,
    ExperimentName,
    FormName,
    OdorName,
    Overwrite,
    PublishedStep,
    Seed,
    Settings,
    parse_settings,
)
from olfbulb.cli.prediction import predict
from olfbulb.cli.sweep import sweep
from olfbulb.cli.validate import validate
from olfbulb.engine.launchers import leads

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.add_typer(export, name="export", help="Write a run or a model in another format.")
data = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(data, name="data", help="Get the measured glomeruli and odors.")


def _version(asked: bool) -> None:
    if asked:
        print(f"olfbulb {olfbulb.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Simulate how the olfactory bulb's mitral and granule cells learn odors.

    Example: olfbulb run yu2013/demo --odor octanal
    """


@app.command("list")
def list_all(as_json: AsJson = False) -> None:
    """List the built-in experiments, the models with their odors, and the learned networks.

    Example: olfbulb list
    """
    built_in = olfbulb.built_ins()
    if as_json:
        print(json.dumps(built_in))
        return
    print("Experiments")
    for name, experiment in built_in["experiments"].items():
        print(f"  {name:34}{experiment['description']}")
    print("\nModels")
    for name, model in built_in["models"].items():
        odors = ", ".join(model["odors"]) or "each experiment has its own"
        print(f"  {name:34}{model['description']}\n  {'':34}odors: {odors}")
    print("\nLearned networks, for --weights-from")
    for name, network in built_in["learned"].items():
        print(f"  {name:34}{network['description']}")


@app.command()
def run(
    experiment: ExperimentName,
    out: Annotated[Path | None, Option(metavar="DIR", help="Default: a new one in runs/.")] = None,
    seed: Seed = None,
    duration: Duration = None,
    ranks: Annotated[
        int | None, Option(metavar="N", help="MPI processes. Default: as many as pay off.")
    ] = None,
    form: FormName = None,
    published_step: PublishedStep = False,
    odor: OdorName = None,
    odors: Annotated[
        str | None, Option(metavar="FILE", help="Take --odor from this table; see 'olfbulb odors'.")
    ] = None,
    sheet: SheetName = None,
    odors_in: OdorsIn = None,
    labels: Labels = None,
    where: Where = None,
    leave_out: LeaveOut = None,
    keep: Keep = None,
    decimal: DecimalMark = None,
    negate: Negate = None,
    weights_from: Annotated[
        str | None,
        Option(
            metavar="NAME|RUN|FILE",
            help="Start with the weights of a learned network from 'olfbulb list', a finished "
            "run, a weight file (.npz) or a table (.csv).",
        ),
    ] = None,
    settings: Settings = None,
    overwrite: Overwrite = False,
    resume: Annotated[bool, Option("--resume", help="Go on from the last checkpoint.")] = False,
    multisend: Annotated[
        bool, Option("--multisend", help="Send spikes only where needed. For thousands of ranks.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Print the size, time and memory to expect, and stop.")
    ] = False,
    compile_only: Annotated[
        bool, Option("--compile-only", help="Compile for OLFBULB_TARGET or this machine, and stop.")
    ] = False,
) -> None:
    """Simulate an experiment, and write its results and report.

    Example: olfbulb run yu2013/demo --odor guaiacol --set synMechParams.inhibitory.tau2=200
    """
    from olfbulb.api.built_ins import refuse_model
    from olfbulb.measures.asked import measure_titles
    from olfbulb.report.setup_words import prospect
    from olfbulb.report.words import sentences
    from olfbulb.results.folder import REPORT

    refuse_model(experiment)
    changes = parse_settings(
        settings,
        weights_from=weights_from,
        published_step=published_step,
        seed=seed,
        duration=duration,
        form=form,
        odor=odor,
        odors=odors,
        sheet=sheet,
        odors_in=odors_in,
        labels=labels,
        where=conditions(where),
        leave_out=leave_out,
        keep=keep,
        decimal=decimal,
        negate=negate,
    )
    options: dict[str, Any] = {"out": out, "ranks": ranks, "overwrite": overwrite, "resume": resume}
    lines = []
    if dry_run:
        lines += prospect(olfbulb.forecast(experiment, settings=changes, **options))
    if compile_only:
        built = olfbulb.precompile(experiment, settings=changes, out=out, resume=resume)
        lines.append(f"Compiled for {built['processor']}: {built['folder']}")
    if not (dry_run or compile_only):
        results = olfbulb.run(experiment, settings=changes, multisend=multisend, **options)
        told = sentences(results.summary, measure_titles(results))
        lines = [*told, f"Report: {results.folder / REPORT}"]
    if leads():
        print(*lines, sep="\n")


_CELLS = (cell, cell_fits.rank_cell, cell_fits.fit_cell)
_RUNS = (sweep, runs.report, runs.replay, runs.compare, validate, predict)
_FILES = (anatomy.grow, anatomy.measure, anatomy.fit, odor_commands.odors)
for command in (*_CELLS, *_RUNS, *_FILES):
    app.command()(command)


@data.command()
def fetch(
    mirror: Annotated[
        str | None, Option(metavar="URL", help="A folder on the web that has the same files.")
    ] = None,
) -> None:
    """Download the published tables and imaging, into OLFBULB_DATA or your user data folder.

    Example: olfbulb data fetch
    """
    print(*olfbulb.fetch_data(mirror=mirror), sep="\n")
