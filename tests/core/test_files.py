import pytest

from ddbench.core.errors import InputError
from ddbench.core.files import locked, replacing


def test_a_replaced_file_keeps_its_permissions(tmp_path):
    path = tmp_path / "private"
    path.write_bytes(b"old")
    path.chmod(0o600)
    with replacing(path) as file:
        file.write(b"new")
        assert path.read_bytes() == b"old"
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"old")
    with pytest.raises(TypeError), replacing(path) as file:
        file.writelines([b"half", None])
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("file", b"old")]


def test_a_lock_is_held_until_its_block_ends(tmp_path):
    for _ in range(2):
        with locked(tmp_path / "lock", "busy") as has_locks:
            assert has_locks
            with pytest.raises(InputError, match="busy"), locked(tmp_path / "lock", "busy"):
                pass
