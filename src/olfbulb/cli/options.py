"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

if TYPE_CHECKING:
    from olfbulb.config.resolve import Setting

Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change any value, by its dotted key. Repeatable."),
]
ExperimentName = Annotated[str, Argument(help="A name from 'olfbulb list', or a YAML file.")]
Duration = Annotated[str | None, Option(metavar="MS", help="The time to simulate.")]
Seed = Annotated[str | None, Option(metavar="N", help="Decides wiring and input.")]
OdorName = Annotated[str | None, Option(metavar="NAME", help="One of the model's, or none.")]
FormName = Annotated[str | None, Option("--form", metavar="fast|reference", help="Default: fast.")]
RunFolder = Annotated[Path, Argument(metavar="RUN", help="The folder of a finished run.")]
_TABLE_KEYS = {
    "odors": "odor_table.file",
    "sheet": "odor_table.sheet",
    "odors_in": "odor_table.odors_in",
    "labels": "odor_table.labels",
    "where": "odor_table.where",
    "leave_out": "odor_table.leave_out",
    "keep": "odor_table.keep",
    "decimal": "odor_table.decimal",
    "negate": "odor_table.negate",
}
Overwrite = Annotated[bool, Option("--overwrite", help="Replace what is at --out.")]
PublishedStep = Annotated[
    bool, Option("--published-step", help="First order at 0.025 ms, as the papers ran. Slower.")
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]


def parse_settings(
    settings: list[str] | None, *, published_step: object = False, **flags: object
) -> "list[Setting]":
    """Return each --set as a setting, and then the flags that stand for a key."""
    from olfbulb.config.resolve import Setting, parse_setting, published_step_settings

    given = [parse_setting(text) for text in settings or []]
    if published_step:
        given += published_step_settings(given, "--published-step")
    return given + [
        Setting(_TABLE_KEYS.get(key, key), value, f"--{key.replace('_', '-')} {value}")
        for key, value in flags.items()
        if value is not None
    ]
