"""The models, experiments and learned networks that come with olfbulb."""

from typing import Any

from olfbulb.config import resolve
from olfbulb.config.trainings import Training, trainings
from olfbulb.errors import InputError
from olfbulb.readers import catalog
from olfbulb.report.setup_words import how_learned
from olfbulb.results.weight_file import read_weights


def built_ins() -> dict[str, dict[str, Any]]:
    """List the built-in experiments, models and learned networks, as `olfbulb list` does.

    Returns:
        Under "experiments", "models" and "learned", a dict by name. Each entry has a
        `description`. That of a model also has the names of its `odors`. That of a learned network
        has the `experiment` that it fits, the published `data` that it needs, whether its training
        is `finished`, and its `history`.
    """
    experiments = {
        name: {"description": catalog.description(path)}
        for name, path in catalog.experiments().items()
    }
    models = {}
    for name in catalog.models():
        model = resolve(name)
        models[name] = {"description": model.description, "odors": model.odor_names}
    learned = {name: _learned(each) for name, each in trainings().items() if each.path.exists()}
    return {"experiments": experiments, "models": models, "learned": learned}


def _learned(training: Training) -> dict[str, Any]:
    learned = read_weights(training.path, training.name)
    return {
        "description": how_learned(training, learned),
        "experiment": training.experiment,
        "data": training.data,
        "finished": training.is_done(learned.history),
        "history": learned.history,
    }


def refuse_model(name: str) -> None:
    """Raise an InputError that lists the model's experiments, if `name` is a built-in model."""
    if runnable := catalog.experiments_of(name):
        raise InputError(f"'{name}' is a model. Its experiments: {', '.join(runnable)}.")
