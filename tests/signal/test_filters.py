"""Filters and the fit of phases, against direct sums."""

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval

from qmedr_qiskit.signal.filters import fitted_filter
from qmedr_qiskit.signal.moments import Moments, fit_phases


@pytest.mark.parametrize("gap", [1.0, 0.1, 0.004])
@pytest.mark.parametrize("leak", [0.05, 1e-3])
def test_a_filter_keeps_its_phase_and_shuts_the_others_out(gap, leak):
    shut = np.array([[0.9 + gap, 0.9 + 1.5 * gap], [0.0, 0.05], [3.0, np.pi]])
    fitted = fitted_filter(np.array([0.9]), shut, leak, 30_000)

    def response(phases):
        return np.abs(chebval(np.cos(phases / 2), fitted.series))

    assert response(np.array(0.9)) == pytest.approx(fitted.gain)
    assert fitted.gain >= 0.6
    assert response(np.linspace(*shut.T, 2000)).max() <= 1.05 * leak * fitted.gain
    assert response(np.linspace(0, np.pi, 30 * fitted.degree)).max() < 1
    assert fitted.degree < 3 * np.log(2 / leak) / min(gap, 0.85)


def test_a_filter_that_would_be_too_long_is_not_returned():
    assert fitted_filter(np.array([1.0]), np.array([[1.01, 1.02]]), 1e-3, 100) is None


@pytest.mark.parametrize("seed", range(5))
def test_phases_are_found_with_their_multiplicity(seed):
    rng, truth = np.random.default_rng(seed), np.array([0.3, 0.3, 0.3, 1.1, 1.5, 2.9])
    depths, errors = np.arange(1.0, 25), np.full(24, 0.015)
    values = np.cos(np.outer(depths, truth)).mean(axis=1) + errors * rng.normal(size=24)
    fit = fit_phases(Moments(depths, values, errors), np.linspace(0.5, 2.5, 6), rng)
    assert np.abs(fit.values - truth).max() < 1 / 24
    assert (np.abs(fit.values - truth)[3:] < 4 * fit.errors[3:]).all()
    assert fit.misfit < 3
    assert fit_phases(Moments(depths, values + 0.2, errors), fit.values, rng).misfit > 20
