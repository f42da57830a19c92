"""The scikit-learn transformers: `MEDR` is exact and classical, `QMEDR` runs circuits."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qmedr_qiskit.estimators.medr import MEDR
    from qmedr_qiskit.estimators.qmedr import QMEDR

__all__ = ["MEDR", "QMEDR"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that MEDR does not load Qiskit.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{name.lower()}"), name)
