"""Simulating an experiment."""

import sys

from olfbulb.engine.launchers import leads
from olfbulb.execution.runner import Options, run_experiment
from olfbulb.report.words import about_input
from olfbulb.results import Results
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, Settings, optional
from olfbulb.workflows.sources import Pair, Run, checked_experiment, warn_if_cut_short


def run(
    experiment: PathLike | Pair,
    *,
    out: PathLike | None = None,
    seed: int | None = None,
    duration: float | None = None,
    ranks: int | None = None,
    form: str | None = None,
    published_step: bool = False,
    odor: str | None = None,
    odors: PathLike | None = None,
    weights_from: Run | None = None,
    settings: Settings | None = None,
    overwrite: bool = False,
    resume: bool = False,
    progress: bool = True,
) -> Results:
    """Simulate an experiment in worker processes, and write its run folder.

    Args:
        experiment: A built-in name such as "yu2013/demo", a YAML file, or the pair that
            `net_params` gave.
        out: The run folder; a new one under runs/ if not given.
        seed: Decides the wiring and the input.
        duration: In ms.
        ranks: The number of MPI processes; as many as pay off if not given.
        form: "fast" or "reference".
        published_step: Whether to take the papers' step, first order at 0.025 ms, where the
            default is a longer one of second order.
        odor: An odor of the model, or "none".
        odors: A table to take `odor` from. Its sheet is the setting "odor_table.sheet".
        weights_from: The weights to start with: the name of a learned network, a finished run or
            its folder, a weight file, or a table of synapses.
        settings: Other values by dotted key, as `--set` takes them.
        overwrite: Whether to replace a run in `out`.
        resume: Whether to go on from the checkpoint of an unfinished run.
        progress: Whether to show progress on standard error.

    Returns:
        The finished run.

    Raises:
        InputError: For a mistake in what was given, before anything is built.
        SimulationError: If compiling or simulating fails.
    """
    named = {"seed": seed, "duration": duration, "form": form, "odor": odor}
    checked = checked_experiment(
        experiment, settings, published_step, odors=odors, weights_from=weights_from, **named
    )
    options = checked_options(out, ranks, overwrite, resume, progress)
    facts = checked.input_facts()
    if duration is None:
        warn_if_cut_short(checked)
        facts.pop("cut_short_ms", None)
    if progress and leads() and (notice := about_input(facts)):
        print(*notice, file=sys.stderr)  # before the hours of simulation, as well as after
    return run_experiment(checked, options)


def checked_options(
    out: PathLike | None, ranks: int | None, overwrite: bool, resume: bool, progress: bool
) -> Options:
    """Return the arguments of `run` that change no result."""
    return Options(
        out=optional(arguments.path, "out", out),
        ranks=optional(arguments.whole, "ranks", ranks),
        overwrite=arguments.flag("overwrite", overwrite),
        resume=arguments.flag("resume", resume),
        show_progress=arguments.flag("progress", progress),
    )
