"""The sign convention for components."""

import numpy as np

SIGN_TIE = 1e-9
"""Entries this near to the largest tie with it."""


def fix_signs(components: np.ndarray) -> np.ndarray:
    """Return the (m, M) `components` with each row's entry of largest magnitude made positive.

    Entries within 1e-9 of that magnitude tie, and the lower index wins.
    """
    magnitudes = np.abs(components)
    leading = np.argmax(magnitudes >= magnitudes.max(axis=1, keepdims=True) - SIGN_TIE, axis=1)
    negative = components[np.arange(len(components)), leading] < 0
    return np.where(negative[:, None], -components, components)
