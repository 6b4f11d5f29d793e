"""The `portable` form as the folder that NetPyNE-UI opens."""

import json
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from olfbulb.config.netpyne_objects import plain
from olfbulb.engine.resting_worker import at_rest_by_worker
from olfbulb.exchange.files import staged
from olfbulb.forms.explicit import Explicit
from olfbulb.forms.own_mechanisms import check_mod_files
from olfbulb.forms.portable import Portable

_INDEX = {"mod_folder": "mod", "simConfig": "cfg.py", "netParams": "netParams.py"}
_FILES = ("netParams.py", "cfg.py", "run.py", "README.md")


def _literal(value: Any) -> str:
    """Whatever a user's text holds, it stays a string."""
    return ascii(value if isinstance(value, list | tuple) else plain(value))


def export_netpyne(explicit: Explicit, folder: Path, overwrite: bool = False) -> Path:
    """Gives the note on how to open it."""
    check_mod_files(explicit.experiment)
    explicit.form = at_rest_by_worker(explicit.form)
    portable, experiment = Portable(explicit), explicit.experiment
    templates = Environment(
        loader=PackageLoader("olfbulb.exchange"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters["literal"] = _literal
    about: dict[str, Any] = {"description": experiment.description, "seed": experiment.seed}
    about |= {"sources": experiment.sources, **explicit.facts()}
    values = {"net": portable.net_params, "cfg": portable.sim_config(), "about": about}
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
