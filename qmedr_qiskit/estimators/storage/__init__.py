"""An estimator's pickle: plain data that names none of this package's internal classes.

Every process imports this module, so it and `version1` load no numerical library until needed.
"""

import copy
import inspect
import sys
from typing import Any, Self

from qmedr_qiskit.estimators.storage import version1

PICKLE_VERSION = 2

_PACKAGE = "qmedr_qiskit"
_FIT = {"measured": "_measured", "recipe": "_recipe", "backend": "_backend", "seed": "_seed"}
"""The stored name of each private attribute of a fitted `QMEDR`."""

version1.install()


class Stored:
    """Gives an estimator its pickle. It comes before scikit-learn's classes among the bases."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.__module__.startswith(f"{_PACKAGE}.") and cls.__name__ in ("MEDR", "QMEDR"):
            # Pickle names a class by its module, and only the public path is stable. Doctest goes
            # by it too, so it is told where the class's examples are.
            vars(sys.modules[cls.__module__])["__test__"] = {cls.__name__: cls}
            cls.__module__ = _PACKAGE

    def __getstate__(self) -> dict[str, Any]:
        attributes = dict(vars(self))
        fit = {word: attributes.pop(name) for word, name in _FIT.items() if name in attributes}
        state: dict[str, Any] = {"attributes": attributes, "fit": fit}
        if "backend" in attributes:  # MEDR holds only arrays and numbers, and loads no Qiskit
            from qmedr_qiskit.estimators.storage.records import flattened

            state, records = flattened(state)
            state["records"] = records
        return {"_pickle_version": PICKLE_VERSION, **state}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if (version := state["_pickle_version"]) > PICKLE_VERSION:
            raise ValueError(
                f"This estimator was pickled in format {version}, and this release reads up to "
                f"{PICKLE_VERSION}. Upgrade qmedr-qiskit."
            )
        if version == 1:
            attributes, fit = version1.migrated(state)
        elif "records" in state:
            from qmedr_qiskit.estimators.storage.records import rebuilt

            attributes, fit = rebuilt((state["attributes"], state["fit"]), state["records"])
        else:
            attributes, fit = state["attributes"], state["fit"]
        private = {_FIT[word]: value for word, value in fit.items()}
        vars(self).update(_default_arguments(type(self)) | attributes | private)

    # A copy stays in this process, so it keeps what a pickle leaves out, such as a real device.

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin


def _default_arguments(kind: type) -> dict[str, Any]:
    """For the arguments that were added after a pickle was made."""
    ours = next(base for base in kind.__mro__ if base.__module__.partition(".")[0] == _PACKAGE)
    arguments = inspect.signature(ours).parameters.values()
    return {a.name: a.default for a in arguments if a.default is not a.empty}
