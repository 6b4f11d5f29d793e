"""setup.cfg declares what the package imports, and from which version on."""

import configparser
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from test_architecture import imports

SETUP = configparser.ConfigParser()
SETUP.read(Path(__file__).parents[1] / "setup.cfg", encoding="utf-8")


def requirements(text):
    return [Requirement(line) for line in text.splitlines() if line]


REQUIRED = requirements(SETUP["options"]["install_requires"])


def test_every_package_that_we_import_is_declared():
    extras = [text for name, text in SETUP["options.extras_require"].items() if name != "dev"]
    declared = {canonicalize_name(r.name) for r in REQUIRED + requirements("\n".join(extras))}
    modules = {name.partition(".")[0] for names in imports().values() for name in names}
    homes = packages_distributions()
    assert [
        module
        for module in modules - sys.stdlib_module_names - {"olfbulb"}
        if not declared & {canonicalize_name(home) for home in homes.get(module, [module])}
    ] == []


def test_every_dependency_has_a_lowest_version():
    assert [each.name for each in REQUIRED if ">=" not in str(each.specifier)] == []


def test_every_sub_package_is_listed_for_the_wheel():
    source = Path(__file__).parents[1] / "src"
    found = {".".join(f.parent.relative_to(source).parts) for f in source.rglob("__init__.py")}
    assert found - set(SETUP["options"]["packages"].split()) == set()
