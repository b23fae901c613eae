import pytest

from patui.formats.parsing import rows, table
from patui.formats.reader import read_code


@pytest.fixture
def read(tmp_path):
    """Read some text or bytes as a file."""

    def read(content, **options):
        path = tmp_path / "code.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_code(path, **options)

    return read


@pytest.fixture
def small_blocks(monkeypatch):
    """Make a small file span many blocks, as a large one does."""
    monkeypatch.setattr(table, "BLOCK_CHARACTERS", 601)
    monkeypatch.setattr(rows, "BATCH", 17)
    monkeypatch.setattr(rows, "VOTERS", 5)
