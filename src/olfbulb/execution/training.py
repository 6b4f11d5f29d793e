"""The maintainers' command behind `make learned`: train a network that ships, a leg at a time."""

import argparse
import shutil
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from olfbulb.circuit.learned import Stage
from olfbulb.config import resolve
from olfbulb.config.resolve import Setting
from olfbulb.config.trainings import Training, trainings
from olfbulb.engine.costs import LONGEST_STRETCH_MS
from olfbulb.errors import InputError, SimulationError
from olfbulb.execution.plan import Options
from olfbulb.execution.runner import run_experiment
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers import public_data
from olfbulb.results.learned import export_weights
from olfbulb.results.weight_file import read_weights

# Pauses take a fifth of a large run's time, and only the last leg has a report that needs them.
_FEWEST_PAUSES = dict.fromkeys(("weights_every_ms", "checkpoint_every_ms"), LONGEST_STRETCH_MS)


def train(
    training: Training, path: Path, runs_in: Path, ranks: int | None
) -> Iterator[list[Stage]]:
    """Go on from the weight file at `path`, if there is one. Yield its history after each leg."""
    for name in training.data:  # or else a bulb would learn synthetic input
        public_data.require(name)
    history = read_weights(path, str(path)).history if path.exists() else []
    while not training.is_done(history):
        leg = len(history)
        is_last = leg + 1 == training.most_legs
        values = training.settings(leg) | ({} if is_last else _FEWEST_PAUSES)
        if leg:  # a copy, so that the leg can still be replayed once `path` has moved on
            runs_in.mkdir(parents=True, exist_ok=True)
            values["weights_from"] = str(shutil.copy(path, runs_in / f"leg-{leg}.npz"))
        settings = [Setting(key, value, training.name) for key, value in values.items()]
        experiment = with_table_odor(resolve(training.protocol or training.experiment, settings))
        options = Options(
            runs_in / f"leg-{leg + 1}", ranks, resume=True, show_progress=True, with_report=is_last
        )
        export_weights(run_experiment(experiment, options), path, overwrite=True)
        history = read_weights(path, str(path)).history
        yield history


def main(arguments: list[str]) -> int:
    """Return the exit status: 2 for a mistake, and 1 if a simulation failed."""
    parser = argparse.ArgumentParser("python -m olfbulb.execution.training", description=__doc__)
    parser.add_argument("network", choices=trainings())
    parser.add_argument("--again", action="store_true", help="start from the naive network")
    parser.add_argument("--legs", type=int, metavar="N", help="stop after so many")
    parser.add_argument("--ranks", type=int, metavar="N")
    parser.add_argument("--runs-in", type=Path, default=Path("runs/learned"), metavar="DIR")
    asked = parser.parse_args(arguments)
    training = trainings()[asked.network]
    folder = asked.runs_in / training.name.replace(":", "/")
    try:
        if asked.again:
            if folder.exists():
                raise InputError(f"{folder}: holds an earlier training; move it, or delete it")
            training.path.unlink(missing_ok=True)
        for history in islice(train(training, training.path, folder, asked.ranks), asked.legs):
            weights = history[-1]["mean_weights"]
            print(f"{training.path}: leg {len(history)}, mean weights {weights}", flush=True)
    except (InputError, SimulationError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
