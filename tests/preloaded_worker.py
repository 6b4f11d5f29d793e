"""What the process of forked_runs.py imports once. No test may import it: it hides modules."""

import gc
import importlib
import os

from olfbulb.config import resolve
from olfbulb.engine.__main__ import _without_plotting
from olfbulb.engine.worker import prepare

os.environ |= {"NEURON_MODULE_OPTIONS": "-nogui", "OMP_NUM_THREADS": "1"}
_without_plotting()
for name in ("netpyne.sim", "olfbulb.engine.simulation", "forked_runs"):
    importlib.import_module(name)
prepare(resolve("migliore2007/one-cell")).mod_files()  # so that no fork parses the templates
gc.freeze()
