"""The maintainers' command behind `make validation`: go on with the record of measurements."""

import argparse
import sys
import time
from pathlib import Path

from olfbulb.checks.claims import FOLDER
from olfbulb.checks.recorder import Request, go_on
from olfbulb.checks.subjects import cost_in_words
from olfbulb.errors import InputError, SimulationError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m olfbulb.checks", description=__doc__)
    add = parser.add_argument
    add("--tier", default="quick", metavar="quick|full")
    add("--only", action="append", default=[], metavar="PREFIX", help="worked on in this order")
    add("--limit", type=int, metavar="N", help="stop after so many runs")
    add("--large", action="store_true", help="also let the full bulb learn")
    add("--no-simulation", dest="simulate", action="store_false", help="take what is there")
    add("--folder", type=Path, default=FOLDER, metavar="DIR", help="of the record and the report")
    add("--runs-in", type=Path, default=Path("runs/validation"), metavar="DIR")
    add("--runs", type=Path, action="append", default=[], metavar="DIR", help="a finished run")
    add("--add", type=Path, action="append", default=[], metavar="RECORD", help="from elsewhere")
    add("--again", action="store_true", help="forget the chosen claims' runs first")
    add("--same-results", action="store_true", help="the models' text has changed, and no result")
    add("--prune", action="store_true", help="drop the runs that no claim uses")
    return parser


def _tell(news: str) -> None:
    print(time.strftime("%m-%d %H:%M"), news, file=sys.stderr, flush=True)


def main(arguments: list[str]) -> int:
    """The exit status: 2 for a mistake, and 1 if a simulation failed."""
    parser = _parser()
    request = Request(**vars(parser.parse_args(arguments)))
    if request.limit is not None and request.limit < 0:
        parser.error("--limit should be 0 or more")
    try:
        report, failed = go_on(request, _tell)
    except (InputError, SimulationError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("Stopped. The same command goes on.", file=sys.stderr)
        return 130
    print(", ".join(f"{count} {verdict}" for verdict, count in report["tally"].items()) + ".")
    for group, minutes in report["remaining_core_minutes"].items():
        print(f"Still to record for {group}: {cost_in_words(minutes)}.")
    for run in failed:
        print(f"Failed: {run}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
