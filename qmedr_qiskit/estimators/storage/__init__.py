"""An estimator's pickle."""

from typing import Any

PICKLE_VERSION = 1


def stored(state: dict[str, Any]) -> dict[str, Any]:
    """What is pickled of an estimator with these attributes."""
    return {**state, "_pickle_version": PICKLE_VERSION}


def restored(state: dict[str, Any]) -> dict[str, Any]:
    """The attributes of the estimator that was pickled as `state`."""
    state = dict(state)
    if (version := state.pop("_pickle_version")) > PICKLE_VERSION:
        raise ValueError(
            f"This estimator was pickled in format {version}, and this release reads up to "
            f"{PICKLE_VERSION}. Upgrade qmedr-qiskit."
        )
    return state


class Stored:
    """Gives an estimator its pickle. It comes before scikit-learn's classes among the bases."""

    def __getstate__(self) -> dict[str, Any]:
        return stored(super().__getstate__())  # type: ignore[arg-type]

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(restored(state))  # type: ignore[misc]
