"""Testing the papers' claims."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from olfbulb.checks import validation
from olfbulb.workflows import arguments
from olfbulb.workflows.arguments import PathLike, Settings, optional
from olfbulb.workflows.sources import Run, folder_of


def validate(
    *,
    out: PathLike,
    tier: str = "quick",
    only: str | Iterable[str] | None = None,
    model: PathLike | None = None,
    settings: Settings | None = None,
    runs: Run | Iterable[Run] | None = None,
    jobs: int | None = None,
    with_recorded: bool = False,
    published_step: bool = False,
    progress: bool = True,
) -> dict[str, Any]:
    """Test the papers' claims, and write a report.

    Args:
        out: The folder for the report and its simulations. A second call reuses those.
        tier: "quick" takes minutes, and "full" takes hours.
        only: Test only the claims whose id starts with one of these.
        model: A YAML file with your own edit of a built-in model, to judge in its place.
        settings: Other values of the model, by dotted key.
        runs: Finished full-size runs or their folders, for the claims that need them.
        jobs: How many simulations go at once; one to a core if not given.
        with_recorded: Whether to fill in the other claims from the recorded report.
        published_step: Whether to take the papers' step, first order at 0.025 ms.
        progress: Whether to tell each verdict on standard error.

    Returns:
        The contents of report.json: the `claims` with their verdicts, the `tally` of those, and
        in `changed` the verdicts that are not as recorded.

    Raises:
        InputError: For a mistake in what was given.
        SimulationError: If compiling or simulating fails.
    """
    request = validation.Request(
        out=arguments.path("out", out),
        tier=arguments.text("tier", tier),
        only=arguments.several(arguments.text, "only", only),
        model=optional(arguments.name_or_path, "model", model),
        settings={setting.key: setting.value for setting in arguments.settings(settings)},
        runs=arguments.several(_run_folder, "runs", runs),
        jobs=optional(arguments.whole, "jobs", jobs),
        with_recorded=arguments.flag("with_recorded", with_recorded),
        published_step=arguments.flag("published_step", published_step),
    )
    shown = arguments.flag("progress", progress)

    def tell(news: str) -> None:
        if shown:
            print(news, file=sys.stderr, flush=True)

    return validation.validate(request, tell)


def _run_folder(name: str, run: Any) -> Path:
    return arguments.path(name, folder_of(name, run))
