"""The models and experiments that come with olfbulb."""

from typing import Any

from olfbulb.config import resolve
from olfbulb.errors import InputError
from olfbulb.readers import catalog


def built_ins() -> dict[str, dict[str, Any]]:
    """List the built-in experiments and models, as `olfbulb list` does.

    Returns:
        Under "experiments" and "models", a dict by name. Each entry has a `description`, and that
        of a model also has the names of its `odors`.
    """
    experiments = {
        name: {"description": catalog.description(path)}
        for name, path in catalog.experiments().items()
    }
    models = {}
    for name in catalog.models():
        model = resolve(name)
        models[name] = {"description": model.description, "odors": model.odor_names}
    return {"experiments": experiments, "models": models}


def refuse_model(name: str) -> None:
    """Raise an InputError that lists the model's experiments, if `name` is a built-in model."""
    if runnable := catalog.experiments_of(name):
        raise InputError(f"'{name}' is a model. Its experiments: {', '.join(runnable)}.")
