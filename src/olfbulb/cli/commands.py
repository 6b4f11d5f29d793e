"""The commands. Each imports its stages when it runs, so that `--help` answers at once."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from olfbulb import __version__
from olfbulb.cli import anatomy, runs
from olfbulb.cli import odors as odor_commands
from olfbulb.cli.export import export
from olfbulb.cli.odors import Labels, LeaveOut, Negate, OdorsIn, SheetName, Where, conditions
from olfbulb.cli.options import (
    AsJson,
    Duration,
    ExperimentName,
    OdorName,
    Overwrite,
    PublishedStep,
    Seed,
    Settings,
    resolved,
)
from olfbulb.cli.sweep import sweep
from olfbulb.cli.validate import validate
from olfbulb.engine.launchers import leads
from olfbulb.errors import InputError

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

FormName = Annotated[str | None, Option("--form", metavar="fast|reference", help="Default: fast.")]


def _version(asked: bool) -> None:
    if asked:
        print(f"olfbulb {__version__}")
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
def list_all() -> None:
    """List the built-in experiments and models, with their odors.

    Example: olfbulb list
    """
    from olfbulb.config import resolve
    from olfbulb.readers import catalog

    print("Experiments")
    for name, path in catalog.experiments().items():
        print(f"  {name:34}{catalog.description(path)}")
    print("\nModels")
    for name in catalog.models():
        model = resolve(name)
        odors = ", ".join(model.odor_names) or "each experiment has its own"
        print(f"  {name:34}{model.description}\n  {'':34}odors: {odors}")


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
    negate: Negate = None,
    weights_from: Annotated[
        str | None, Option(metavar="RUN", help="Start with a finished run's wiring and weights.")
    ] = None,
    settings: Settings = None,
    overwrite: Overwrite = False,
    resume: Annotated[bool, Option("--resume", help="Go on from the last checkpoint.")] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Print the size, time and memory to expect, and stop.")
    ] = False,
) -> None:
    """Simulate an experiment, and write its results and report.

    Example: olfbulb run yu2013/demo --odor guaiacol --set synMechParams.inhibitory.tau2=200
    """
    from olfbulb.readers import catalog

    if runnable := catalog.experiments_of(experiment):
        raise InputError(f"'{experiment}' is a model. Its experiments: {', '.join(runnable)}.")
    flags = {"seed": seed, "duration": duration, "form": form, "odor": odor}
    flags |= {"odors": odors, "sheet": sheet, "odors_in": odors_in}
    table = {"labels": labels, "where": conditions(where), "leave_out": leave_out, "negate": negate}
    checked = resolved(
        experiment,
        settings,
        weights_from=weights_from,
        published_step=published_step,
        **flags,
        **table,
    )

    from olfbulb.execution.runner import Options, forecast, run_experiment
    from olfbulb.report import words
    from olfbulb.results.folder import REPORT

    options = Options(out, ranks, overwrite, resume, show_progress=True)
    if dry_run:
        lines = words.prospect(forecast(checked, options))
    else:
        if leads() and (notice := words.about_input(checked.input_facts())):
            print(*notice, file=sys.stderr)  # before the hours of simulation, as well as after
        results = run_experiment(checked, options)
        lines = [*words.sentences(results.summary), f"Report: {results.folder / REPORT}"]
    if leads():
        print(*lines, sep="\n")


@app.command()
def cell(
    model: Annotated[str, Argument(help="A model or experiment by name, or a YAML file.")],
    population: Annotated[str, Argument(metavar="mitral|granule", help="Which cell.")],
    step: Annotated[float | None, Option(metavar="NA", help="A current into the soma.")] = None,
    sniff: Annotated[
        float | None, Option(metavar="NS", help="One sniff's total peak conductance.")
    ] = None,
    morphology: Annotated[
        Path | None, Option(metavar="FILE", help="Give the cell this traced shape.")
    ] = None,
    tuft_from: anatomy.TuftFrom = None,
    form: FormName = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Measure one cell: rest, input resistance, and spikes in 500 ms of input.

    Example: olfbulb cell yu2013 mitral --sniff 10
    """
    checked = resolved(model, settings, form=form)

    from olfbulb.report.words import tuft_line
    from olfbulb.workflows.cell import measure_cell

    measured = measure_cell(
        checked, population, step, sniff, morphology, show_progress=True, tuft_from_um=tuft_from
    )
    if as_json:
        print(json.dumps(measured))
        return
    times = measured["spike_times_ms"]
    if "tuft" in measured:
        print(tuft_line(measured["tuft"]))
    print(f"Rest: {measured['rest_mv']:.2f} mV")
    print(f"Input resistance: {measured['input_resistance_megohm']:.1f} MΩ")
    print(f"Spikes: {len(times)}" + (f", at {', '.join(map(str, times))} ms" if times else ""))


_RUNS = (sweep, runs.report, runs.replay, validate)
for command in (*_RUNS, anatomy.grow, anatomy.measure, anatomy.fit, odor_commands.odors):
    app.command()(command)


@data.command()
def fetch(
    mirror: Annotated[
        str | None, Option(metavar="URL", help="A folder on the web that has the same files.")
    ] = None,
) -> None:
    """Download the authors' tables from ModelDB, into OLFBULB_DATA or your user data folder.

    Example: olfbulb data fetch
    """
    from olfbulb.exchange import downloads
    from olfbulb.readers.public_data import data_folder, published

    for path in downloads.fetch(published(), data_folder(), mirror):
        print(path)
