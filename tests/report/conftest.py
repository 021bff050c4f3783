import pytest

from ddbench.report.render import images


@pytest.fixture
def undrawn(monkeypatch):
    """Blank figures, for tests of a report's text. Drawing takes longer than all the rest."""
    monkeypatch.setattr(images, "to_images", lambda _, kinds: dict.fromkeys(kinds, b'width="1pt"'))
