"""The `portable` form as the folder that NetPyNE-UI opens."""

import json
from importlib.resources import files
from itertools import groupby
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from olfbulb.config.netpyne_objects import plain
from olfbulb.disk import staged
from olfbulb.engine.resting_worker import at_rest_by_worker
from olfbulb.forms.explicit import Explicit
from olfbulb.forms.own_mechanisms import check_mod_files
from olfbulb.forms.portable import Portable
from olfbulb.forms.portable_rules import Rule
from olfbulb.mechanisms.synapses import EXCITATORY, INHIBITORY

_INDEX = {"mod_folder": "mod", "simConfig": "cfg.py", "netParams": "netParams.py"}
_FILES = ("netParams.py", "cfg.py", "run.py", "README.md")
_SCALES = {EXCITATORY: "EXCITATION", INHIBITORY: "INHIBITION"}  # as netParams.py names them


def _literal(value: Any) -> str:
    """Return Python for the value. Whatever a user's text holds, it stays a string."""
    return ascii(value if isinstance(value, list | tuple) else plain(value))


def _dictionary(entry: dict[str, Any], **code: str) -> str:
    """Return Python for the entry. The keys in `code` get that code in place of their values."""
    items = [f"{_literal(key)}: {code.get(key, _literal(value))}" for key, value in entry.items()]
    return "{" + ", ".join(items) + "}"


def _rule(rule: Rule) -> str:
    if rule.effect is None:
        return _dictionary(rule.params)
    weight = _literal(rule.params["weight"])
    return _dictionary(rule.params, weight=f"{weight} * {_SCALES[rule.effect]}")


def _class_of_params() -> str:
    """Return the source of `PortableNetParams`, without importing NetPyNE."""
    source = files("olfbulb.config").joinpath("portable_params.py").read_text(encoding="utf-8")
    return source[source.index("class PortableNetParams") :].replace("  # type: ignore[misc]", "")


def _config(portable: Portable) -> dict[str, Any]:
    config = portable.sim_config()
    # The UI's raster spans the cells that fired, so it is blank if only one did.
    if portable.clock in portable.net_params["popParams"]:
        config["recordCellsSpikes"].append(portable.clock)
    return config


def export_netpyne(explicit: Explicit, folder: Path, overwrite: bool = False) -> Path:
    """Write the folder, and return its README, which says how to open it."""
    check_mod_files(explicit.experiment)
    explicit.form = at_rest_by_worker(explicit.form)
    portable, experiment = Portable(explicit, for_ui=True), explicit.experiment
    templates = Environment(
        loader=PackageLoader("olfbulb.exchange"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"literal": _literal, "rule": _rule}
    about: dict[str, Any] = {"description": experiment.description, "seed": experiment.seed}
    about |= {"sources": experiment.sources, **explicit.facts()}
    values: dict[str, Any] = {"net": portable.net_params, "rules": portable.rules, "about": about}
    values |= {"cfg": _config(portable), "class_of_params": _class_of_params()}
    values["populations"] = {
        population: [kind.name for kind in kinds]
        for population, kinds in groupby(explicit.kinds, lambda kind: kind.population)
    }
    texts = {
        name: templates.get_template(f"{name}.j2").render(
            values, threshold=experiment.defaultThreshold
        )
        for name in _FILES
    }
    texts["index.npjson"] = json.dumps(_INDEX, indent=2) + "\n"
    texts |= {f"mod/{name}": text for name, text in portable.mod_files().items()}
    with staged(folder, overwrite) as staging:
        (staging / "mod").mkdir()
        for name, text in texts.items():
            (staging / name).write_text(text, encoding="utf-8")
    return folder / "README.md"
