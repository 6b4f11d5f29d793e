"""Judging claims for a report, and holding the verdicts against the recorded ones."""

import os
import sys
import warnings
from collections.abc import Mapping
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
from olfbulb.checks import reports
from olfbulb.checks.claims import FOLDER, all_claims, chosen
from olfbulb.checks.entries import entry, verdict_line, with_earlier, with_findings
from olfbulb.checks.judging import ClaimTest
from olfbulb.checks.model import Model
from olfbulb.checks.readings import subjects_of
from olfbulb.checks.record import RECORD, Record
from olfbulb.checks.store import Store, finished_runs
from olfbulb.checks.subjects import core_minutes, cost_in_words
from olfbulb.disk import writing_output
from olfbulb.errors import InputError, caseless
from olfbulb.execution.batch import RUNS
from olfbulb.report.opening import NOT_RUN, Entry

_LONG_MINUTES = 15  # from here on, the cost is told beforehand


@checked
def validate(
    *,
    out: PathLike,
    tier: Text = "quick",
    only: Texts = (),
    model: Any = None,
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
        model: Your own edit of a built-in model, as anything that `checks.Model` takes.
        settings: Other values of the model, by dotted key.
        runs: Finished full-size runs or their folders, for the claims that need them.
        jobs: How many simulations go at once; one to a core if not given.
        with_recorded: Whether to fill in the other claims from the record.
        published_step: Whether to take the papers' step, first order at 0.025 ms.
        progress: Whether to tell each verdict on standard error.

    Returns:
        The contents of report.json: the `claims` with their verdicts, the `tally` of those, and
        in `changed` the verdicts that are not as recorded.

    Raises:
        InputError: For a mistake in what was given.
        SimulationError: If compiling or simulating fails.
    """

    def tell(news: str) -> None:
        if progress:
            print(news, file=sys.stderr, flush=True)

    claims, edited = chosen(tier, only), bool(model is not None or settings)
    if edited and with_recorded:
        raise InputError("--with-recorded: the recorded verdicts are not about an edited model")
    store = Store(Path(out, RUNS), finished_runs(runs), jobs, tell)
    sources = {claim.model: None for claim in claims} if model is None else [model]
    models = {own.built_in: own for own in (Model(each, store, settings) for each in sources)}
    if published_step:  # so, a claim that is about another step keeps it
        models = {name: own.changed({"second_order_dt": None}) for name, own in models.items()}
    if not (claims := [claim for claim in claims if claim.model in models]):
        (own,) = models.values()
        hint = "it. It should extend a built-in model or experiment, as in 'extends: yu2013'"
        raise InputError(f"{own.name}: none of those claims is about {own.built_in or hint}")
    with writing_output(Path(out)):
        reports.claim_folder(Path(out), Path(RUNS, "validation")).touch()
    asked = [each for claim in claims for each in subjects_of(claim)]
    simulated = [each for each in asked if each.run and store.may_simulate(each.run)]
    if (minutes := core_minutes(simulated)) >= _LONG_MINUTES:
        tell(f"From the start this takes {cost_in_words(minutes)}. It may be stopped, and go on.")

    commit, old = reports.checkout_commit(), recorded()
    entries: dict[str, Entry] = {}
    for claim in claims:
        score = ClaimTest(claim).judge(models[claim.model])
        fresh = entry(score, commit)
        # What we found about the built-in model need not hold for the user's.
        entries[claim.id] = fresh if edited else with_findings(claim, fresh)
        tell(verdict_line(entries[claim.id], score))
    for results in store.unused:
        warnings.warn(f"{results.folder}: fits none of the chosen claims", stacklevel=2)
    changed = [
        {"id": name, "recorded": before, "verdict": now["verdict"]}
        for name, now in entries.items()
        if (before := old.get(name, now)["verdict"]) != now["verdict"]
        and NOT_RUN not in (before, now["verdict"])
    ]
    if with_recorded:
        entries = filled_in(entries, Record.read(FOLDER / RECORD), old)
    if model is not None:
        is_named = isinstance(model, str | os.PathLike)
        model = Path(model).name if is_named else models[claims[0].model].name
    report = reports.assemble(
        entries.values(),
        tier=caseless(tier),
        model=model,
        settings={setting.key: setting.value for setting in as_settings(settings)},
        changed=changed,
    )
    reports.write_report(report, Path(out))
    return report


def recorded() -> dict[str, Entry]:
    """The entries of the report that comes with olfbulb, by id."""
    return reports.entries_of(reports.read_report(FOLDER / reports.JSON))


def filled_in(
    entries: Mapping[str, Entry], record: Record, old: Mapping[str, Entry]
) -> dict[str, Entry]:
    """Return an entry for every claim. Those without a verdict yet are judged on the record."""
    found = {}
    for claim in all_claims():
        own = entries.get(claim.id)
        if not own or own["verdict"] == NOT_RUN:
            own = with_findings(claim, entry(ClaimTest(claim).judge(record)))
        found[claim.id] = with_earlier(own, old.get(claim.id))
    return found
