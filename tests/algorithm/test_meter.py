"""Amplitude estimation that trusts one shot for each value."""

import numpy as np
import pytest
from scipy import stats

from qmedr_qiskit.algorithm.estimation import AmplitudeEstimator
from qmedr_qiskit.algorithm.runner import Runner
from qmedr_qiskit.backends import EmulatorSampler, GateSampler
from qmedr_qiskit.gates import HadamardTest, RowOracle


def unit_rows(*shape):
    rows = np.random.default_rng(shape).normal(size=shape)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def overlap_test(A, B):
    return HadamardTest(RowOracle.of(A), RowOracle.of(B))


def test_estimates_fail_no_more_often_than_the_meter_allows():
    """At the least tolerance that a clock is trusted with, where no slack hides a failure."""
    A, B, repeats = unit_rows(100, 3), unit_rows(2, 3), 60
    meter, test = AmplitudeEstimator(Runner(EmulatorSampler(seed=0)), 0.05), overlap_test(A, B)
    tolerance = 1.001 * meter.error(8, 200)
    errors = [
        np.abs(meter.angles("test", test, (100, 2), tolerance) - np.arccos(-B @ A.T)).max()
        for _ in range(repeats)
    ]
    assert max(errors) > 0.8 * tolerance
    assert np.sum(np.array(errors) > tolerance) <= stats.binom.ppf(0.99, repeats, 0.05)


def test_each_value_has_its_own_tolerance_and_takes_under_two_shots():
    A, B = unit_rows(300, 4), unit_rows(3, 4)
    tolerances = np.random.default_rng(0).choice([1e-4, 1e-2, np.inf], size=(3, 300))
    meter, wanted = (
        AmplitudeEstimator(Runner(EmulatorSampler(seed=0)), 1e-3),
        np.isfinite(tolerances),
    )
    measured = meter.overlaps("test", overlap_test(A, B), (300, 3), tolerances)
    assert np.isnan(measured[~wanted]).all()
    assert (np.abs(measured - B @ A.T)[wanted] <= tolerances[wanted]).all()
    assert np.abs(measured - B @ A.T)[tolerances == 1e-2].max() > 1e-3
    assert meter.runner.ledger["test"].shots < 2 * wanted.sum()


def test_the_circuits_for_missing_values_run_gate_by_gate():
    A, B = unit_rows(3, 2), unit_rows(2, 2)
    tolerances = np.array([[0.3, np.inf, 0.3], [np.inf, 0.3, np.inf]])
    meter = AmplitudeEstimator(Runner(GateSampler(seed=0)), 0.01)
    measured = meter.overlaps("test", overlap_test(A, B), (3, 2), tolerances)
    expected = np.where(np.isfinite(tolerances), B @ A.T, np.nan)
    assert measured == pytest.approx(expected, abs=0.3, nan_ok=True)
