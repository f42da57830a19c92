"""The matrices that the rules work with."""

import numpy as np
import pytest

from qmedr_qiskit.gates.block import Block


@pytest.mark.parametrize("least", [1e-1, 1e-6, 1e-11])
def test_a_large_factor_of_low_rank_keeps_every_singular_value(least):
    rng, values = np.random.default_rng(0), np.geomspace(least, 1, 30)
    left, right = (np.linalg.qr(rng.normal(size=(size, 30)))[0] for size in (300, 400))
    gram = Block.gram_of(left * values @ right.T)
    assert np.sqrt(gram.eigenvalues[:-1]) == pytest.approx(values, rel=1e-3)
    assert np.abs(np.sum(gram.eigenvectors * right, axis=0)) == pytest.approx(1, abs=1e-3)
