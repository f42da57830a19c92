"""A progress bar appears only where someone is watching."""

import pytest

from qmedr_qiskit.estimators.progress import progress_callback


@pytest.mark.parametrize(
    ("progress", "terminal", "drawn"), [(True, "1", True), (True, "0", False), (None, "1", False)]
)
def test_a_bar_needs_a_request_and_a_terminal(capsys, monkeypatch, progress, terminal, drawn):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("TTY_COMPATIBLE", terminal)
    monkeypatch.delenv("TTY_INTERACTIVE", raising=False)
    with progress_callback(progress) as report:
        report("[search]", 1, 2)
    out, err = capsys.readouterr()
    assert out == ""
    assert "[search]" in err if drawn else err == ""


def test_a_function_is_passed_through():
    with progress_callback(print) as report:
        assert report is print


def test_anything_else_is_refused():
    with pytest.raises(ValueError, match="progress must be"), progress_callback("yes"):
        pass
