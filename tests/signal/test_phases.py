import numpy as np
import pytest
from numpy.polynomial import chebyshev

from qmedr_qiskit.signal import phases, polynomials

X = np.linspace(-1, 1, 4001)


@pytest.mark.parametrize("reach", [1.0, 0.4, 0.03])
@pytest.mark.parametrize(("function", "parity"), [(np.cosh, 0), (np.sinh, 1)])
def test_a_polynomial_is_close_on_the_spectrum_and_bounded_beyond(function, parity, reach):
    ceiling = 1.5 * function(1.0)
    series = polynomials.bounded_polynomial(
        lambda x: function(x / reach), parity, reach=reach, ceiling=ceiling, epsilon=1e-6
    )
    assert not series[1 - parity :: 2].any()
    assert np.abs(chebyshev.chebval(reach * X, series) - function(X)).max() <= 1e-6
    assert np.abs(chebyshev.chebval(X, series)).max() <= ceiling
    solved, _ = phases.qsvt_phases(series / ceiling)
    response = phases.qsvt_response(solved, reach * X).real
    assert np.abs(ceiling * response - function(X)).max() <= 1.01e-6


@pytest.mark.parametrize("tau", [0.0, 0.3, -7.0, 200.0])
def test_rotations_realise_the_jacobi_anger_series(tau):
    rotations, _ = phases.gqsp_rotations(polynomials.jacobi_anger(tau, 1e-9) / 2)
    response = phases.gqsp_response(rotations, np.pi * X)[:, 0, 0]
    assert np.abs(2 * response - np.exp(1j * tau * np.cos(np.pi * X))).max() <= 1.1e-9


@pytest.mark.parametrize("smallest", [1.0, 0.5, 0.01])
def test_fixed_point_phases_raise_everything_but_zero(smallest):
    solved = phases.fixed_point_phases(smallest, 1e-3)
    assert (
        np.abs(phases.qsvt_response(solved, np.linspace(smallest, 1, 999))) ** 2
    ).min() > 0.99899
    assert abs(phases.qsvt_response(solved, np.zeros(1))[0]) < 1e-12


def test_a_solver_that_fails_in_silence_is_caught(monkeypatch):
    import nlft_qsp

    solve = nlft_qsp.ChebyshevQSPPhaseFactors.solve
    wrong = solve(nlft_qsp.ChebyshevTExpansion([0.1, 0, 0.2]))
    monkeypatch.setattr(nlft_qsp.ChebyshevQSPPhaseFactors, "solve", lambda series: wrong)
    with pytest.raises(ValueError, match="miss their polynomial"):
        phases.qsvt_phases(np.array([0.1, 0, 0.3]))
