"""Testing the papers' claims."""

import sys
from pathlib import Path
from typing import Annotated, Any

from olfbulb.api.arguments import (
    Flag,
    PathLike,
    Run,
    Settings,
    Text,
    Texts,
    Whole,
    as_settings,
    checked,
    several,
)
from olfbulb.checks import validation


@checked
def validate(
    *,
    out: PathLike,
    tier: Text = "quick",
    only: Texts = (),
    model: PathLike | None = None,
    settings: Settings = None,
    runs: Annotated[Any, several(Run)] = (),
    jobs: Whole | None = None,
    with_recorded: Flag = False,
    published_step: Flag = False,
    progress: Flag = True,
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
        out=Path(out),
        tier=tier,
        only=list(only),
        model=str(model) if model else None,
        settings={setting.key: setting.value for setting in as_settings(settings)},
        runs=[Path(run) for run in runs],
        jobs=jobs,
        with_recorded=with_recorded,
        published_step=published_step,
    )

    def tell(news: str) -> None:
        if progress:
            print(news, file=sys.stderr, flush=True)

    return validation.validate(request, tell)
