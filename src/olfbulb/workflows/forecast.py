"""What a run would cost."""

from typing import Any

from olfbulb.execution import runner
from olfbulb.workflows.arguments import PathLike, Settings
from olfbulb.workflows.run import checked_options
from olfbulb.workflows.sources import Pair, Run, checked_experiment


def forecast(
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
) -> dict[str, Any]:
    """Tell the size, time and memory of a run, as `olfbulb run --dry-run` does.

    The arguments are those of `run`. Nothing is simulated or written.

    Returns:
        The `seconds` and `memory_mb` to expect on `ranks` processes, and the keys of a summary
        that are known beforehand, such as `compartments`, `synapses`, `form` and `dt`.

    Raises:
        InputError: For a mistake that `run` would refuse.
    """
    named = {"seed": seed, "duration": duration, "form": form, "odor": odor}
    checked = checked_experiment(
        experiment, settings, published_step, odors=odors, weights_from=weights_from, **named
    )
    return runner.forecast(checked, checked_options(out, ranks, overwrite, resume, progress=False))
