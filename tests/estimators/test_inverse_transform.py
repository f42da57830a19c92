"""Mapping an embedding back to the features."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from qmedr_qiskit import MEDR, QMEDR, Recipe


def test_it_projects_on_the_span_of_the_components(make_estimator, dense_solution, iris):
    X, y = iris[0][::5], iris[1][::5]
    arguments = {"method": "eda", "scaling": "spectral", "strength": 2.0}
    V = dense_solution(X, y, **arguments).components.T
    assert abs(V[:, 0] @ V[:, 1]) > 0.1  # so the transpose would not do
    basis, mean = np.linalg.qr(V)[0], X.mean(axis=0)

    fitted = make_estimator(**arguments).fit(X, y)
    Y = fitted.transform(X)
    restored = fitted.inverse_transform(Y)
    tolerance = 4 * getattr(fitted, "precision", 1e-9)
    assert_allclose(restored, mean + (X - mean) @ basis @ basis.T, atol=tolerance)
    assert_allclose(fitted.transform(restored), Y, atol=1e-10)


@pytest.mark.parametrize("center", [True, False])
@pytest.mark.parametrize("shape", [(30, 4), (8, 20)], ids=str)
def test_with_every_component_the_data_comes_back(shape, center):
    X = np.random.default_rng(0).normal(size=shape) * np.logspace(-3, 3, shape[1]) + 5
    rank = min(shape[0] - center, shape[1])
    model = MEDR("enpe", rank, scaling="spectral", strength=5.0, center=center)
    pipeline = make_pipeline(StandardScaler(with_mean=False), model).set_output(transform="pandas")
    assert_allclose(pipeline.inverse_transform(pipeline.fit_transform(X)), X, atol=1e-6)


def test_magnitudes_cannot_be_mapped_back(iris):
    recipe = Recipe(readout="squared")
    fitted = QMEDR(recipe=recipe, backend="emulator", random_state=0).fit(iris[0][::10])
    with pytest.raises(ValueError, match="without their signs"):
        fitted.inverse_transform(fitted.embedding_)


def test_refusals(iris):
    with pytest.raises(NotFittedError):
        MEDR().inverse_transform([[1.0, 2.0]])
    fitted = MEDR().fit(iris[0])
    with pytest.raises(ValueError, match="4 columns, but the embedding has 2"):
        fitted.inverse_transform(iris[0])
    with pytest.raises(ValueError, match="NaN"):
        fitted.inverse_transform([[1.0, np.nan]])
