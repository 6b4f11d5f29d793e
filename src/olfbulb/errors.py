"""The ways in which a command can fail, and the matching of names that a user gives."""

import difflib
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path

_MOST_CHOICES = 50  # in a message


class InputError(ValueError):
    """A mistake in what the user gave. The command line exits with 2."""


class SimulationError(RuntimeError):
    """A simulation could not be compiled, started or finished. The command line exits with 1."""


class DiskFullError(SimulationError):
    """There is no room to write. A run that had begun puts its folder here."""

    folder: Path | None = None


class Stopped(SystemExit):
    """A signal has ended the command line. A run that had begun puts its folder here."""

    folder: Path | None = None


def check_type(name: str, value: object, kinds: tuple[type, ...], wanted: str) -> None:
    if not isinstance(value, kinds):
        raise InputError(f"{name} should be {wanted}, not {value!r:.80}")


def cause_of(error: BaseException) -> str:
    """One line on what went wrong in a worker. The traceback of a surprise goes to its log."""
    if isinstance(error, InputError | SimulationError):
        return str(error)
    traceback.print_exception(error, file=sys.stdout)
    return f"{type(error).__name__}: {error}".splitlines()[0]


def nearest(name: str, choices: Iterable[str]) -> str | None:
    """The choice that `name` is most likely a slip for."""
    folded = {caseless(choice): choice for choice in choices}
    close = difflib.get_close_matches(caseless(name), folded, n=1)
    close += [choice for choice in folded if len(name) > 2 and choice.startswith(caseless(name))]
    return folded[close[0]] if close else None


def unknown(kind: str, name: str, choices: Iterable[str]) -> str:
    """A message for a name that is not among `choices`."""
    valid = list(choices)
    guess = nearest(name, valid)
    advice = f" Did you mean '{guess}'?" if guess else ""
    shown = valid[:_MOST_CHOICES] + [f"and {len(valid) - _MOST_CHOICES} more"] * (
        len(valid) > _MOST_CHOICES
    )
    listing = f" Choices: {', '.join(shown)}." if valid else " None is defined."
    return f"unknown {kind} '{name[:80]}'.{advice}{listing}"


def same_name(name: str, choices: Iterable[str]) -> str | None:
    """The choice that `name` spells, in any letter case."""
    valid = list(choices)
    if name in valid:
        return name
    folded = caseless(name.strip())
    return next((choice for choice in valid if caseless(choice) == folded), None)


def caseless(name: str) -> str:
    """The form in which names that differ only in letter case are equal, for keys and patterns."""
    return name.casefold()


def suffix_of(path: Path) -> str:
    """The file's ending in small letters, such as `.swc`."""
    return caseless(path.suffix)
