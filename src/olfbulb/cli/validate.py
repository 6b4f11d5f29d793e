"""The command that tests the papers' claims."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import olfbulb
from olfbulb.cli.options import PublishedStep, Settings, parse_settings


def validate(
    out: Annotated[Path, Option(metavar="DIR", help="For the report and its simulations.")],
    tier: Annotated[
        str, Option(metavar="quick|full", help="Quick takes minutes, and full takes hours.")
    ] = "quick",
    only: Annotated[
        list[str] | None, Option(metavar="PREFIX", help="Claims whose id starts so. Repeatable.")
    ] = None,
    model: Annotated[
        str | None,
        Option(metavar="FILE|DIR", help="Judge your edit of a built-in model, or a finished run."),
    ] = None,
    settings: Settings = None,
    runs: Annotated[
        list[Path] | None, Option(metavar="DIR", help="A finished full-size run. Repeatable.")
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Simulations at once. Default: one to a core.")
    ] = None,
    with_recorded: Annotated[
        bool, Option("--with-recorded", help="Fill in the other claims from the recorded report.")
    ] = False,
    published_step: PublishedStep = False,
) -> None:
    """Test the papers' claims, and write a report. Exits with 1 if a verdict has changed.

    Example: olfbulb validate --only cell --out validated
    """
    changes = parse_settings(settings)

    from olfbulb.checks.reports import HTML

    report = olfbulb.validate(
        out=out,
        tier=tier,
        only=only,
        model=model,
        settings=changes,
        runs=runs,
        jobs=jobs,
        with_recorded=with_recorded,
        published_step=published_step,
    )
    print(", ".join(f"{count} {verdict}" for verdict, count in report["tally"].items()) + ".")
    for change in report["changed"]:
        print("{id}: was '{recorded}', and is now '{verdict}'".format(**change))
    print(f"Report: {out / HTML}")
    raise typer.Exit(1 if report["changed"] else 0)
