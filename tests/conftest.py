import pytest
from hypothesis import settings

pytest.register_assert_rewrite("support")
settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OLFBULB_DATA", str(tmp_path / "data"))
