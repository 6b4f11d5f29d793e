"""SciUnit, imported without its side effects."""

import logging
import os
import tempfile
import warnings
from unittest import mock

# It would want git, write a file into the home folder, and print about it.
with (
    tempfile.TemporaryDirectory() as home,
    mock.patch.dict(os.environ, HOME=home, GIT_PYTHON_REFRESH="quiet"),
    warnings.catch_warnings(action="ignore", category=DeprecationWarning),  # its use of Cerberus
):
    logging.getLogger("sciunit").disabled = True
    import sciunit
    import sciunit.scores
    import sciunit.scores.collections

    sciunit.config.get("PREVALIDATE", False)  # reads its settings while they are there

__all__ = ["sciunit"]
