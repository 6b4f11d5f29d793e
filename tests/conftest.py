import pytest
from hypothesis import settings

pytest.register_assert_rewrite("support")
settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--as-written", action="store_true", help="shorten no example of the manual")


@pytest.fixture
def _one_core(monkeypatch):
    """Make one rank the default: a rank spins while another test holds its partner's core."""
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "1")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OLFBULB_DATA", str(tmp_path / "data"))
