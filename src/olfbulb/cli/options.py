"""Options that several commands share."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from olfbulb.spec.resolve import Setting

Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change any value, by its dotted key. Repeatable."),
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]


def parse_settings(settings: list[str] | None) -> "list[Setting]":
    from olfbulb.spec.resolve import parse_setting

    return [parse_setting(text) for text in settings or []]
