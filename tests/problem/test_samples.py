"""Centring, units, rank and signs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from qmedr_qiskit.problem import Settings, fix_signs, prepare_samples


@pytest.mark.parametrize("center", [True, False])
def test_the_data_can_be_recovered(iris, center):
    samples = prepare_samples(*iris, Settings(center=center))
    assert_allclose(samples.X * samples.unit + samples.mean, iris[0])
    assert_allclose(samples.mean, iris[0].mean(axis=0) * center)
    assert np.linalg.norm(samples.X, axis=1).max() == pytest.approx(1)
    assert samples.smallest_singular_value == pytest.approx(np.linalg.norm(samples.X, -2))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("offset", [0.0, 1e3])
@pytest.mark.parametrize("shape", [(2000, 6), (40, 40), (10, 2000)], ids=str)
def test_rounding_does_not_count_towards_the_rank(shape, offset, dtype):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(shape[0], 3)) @ rng.normal(size=(3, shape[1])) + offset
    samples = prepare_samples(X.astype(dtype), None, Settings())
    assert samples.rank == 3
    assert_allclose(samples.span.T @ samples.span, np.eye(3), atol=1e-12)
    assert_allclose(samples.X @ samples.span @ samples.span.T, samples.X, atol=1e-4)


def test_a_small_feature_counts_beside_a_large_offset():
    X = np.random.default_rng(0).normal(size=(50, 2)) * [1.0, 1e-6] + [1e12, 0.0]
    assert prepare_samples(X, None, Settings()).rank == 2


def test_labels_of_any_type_become_codes():
    samples = prepare_samples(np.eye(4), ["b", 1, "b", "nan"], Settings("eda"))
    assert samples.labels.tolist() == [0, 1, 0, 2]


def test_the_largest_entry_is_made_positive_and_the_first_wins_a_tie():
    components = np.array([[0.6, -0.8], [-0.6, 0.8], [-0.7, 0.7 + 1e-12]])
    assert_array_equal(fix_signs(components), components * [[-1], [1], [-1]])
