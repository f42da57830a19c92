"""A file is written whole or not at all."""

import os
import stat

import pytest

from qmedr_qiskit.atomic import atomic_path, write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes, links and pipes")


def test_missing_folders_are_made_and_nothing_else_is_left(tmp_path):
    write_atomically(tmp_path / "a" / "b.csv", b"new")
    assert [(p.name, p.read_bytes()) for p in (tmp_path / "a").iterdir()] == [("b.csv", b"new")]


def test_the_old_file_stands_until_the_block_ends(tmp_path):
    path = tmp_path / "plot.png"
    path.write_text("old")
    with atomic_path(path) as temporary:
        temporary.write_text("new")
        assert (temporary.suffix, path.read_text()) == (".png", "old")
    assert path.read_text() == "new"


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
@pytest.mark.parametrize("before", [{}, {"y.csv": "old"}], ids=["new", "existing"])
def test_a_failure_leaves_the_folder_as_it_was(tmp_path, failure, before):
    def write_half():
        with atomic_path(tmp_path / "y.csv") as temporary:
            temporary.write_text("half")
            raise failure

    for name, text in before.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(failure):
        write_half()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


@posix_only
def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new", 0o600)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, b"new")
        assert reader.read() == b"new"
    assert pipe.is_fifo()
