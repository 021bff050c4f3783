import pytest

from ddbench.formats import array_files


@pytest.fixture
def intact_files(monkeypatch):
    """MATLAB files that are not damaged need no trial in a child process, which is slow to fork."""
    monkeypatch.setattr(array_files, "_crashes", lambda load: False)
