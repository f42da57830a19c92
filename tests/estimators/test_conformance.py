"""Both estimators behave as scikit-learn transformers."""

import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from qmedr_qiskit import MEDR


@pytest.fixture
def flowers(iris):
    """Every fifth iris, in whole millimetres, which every dtype holds exactly."""
    return np.round(10 * iris[0][::5]), iris[1][::5]


@pytest.fixture
def frame(flowers):
    return pd.DataFrame(flowers[0], columns=list("abcd"), index=np.arange(30) + 100)


# The checks fit random data, in which eigenvalues can be too close to tell apart.
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("method", ["elpp", "eda"])
def test_check_estimator(make_estimator, method):
    results = estimator_checks.check_estimator(make_estimator(method), on_fail=None, on_skip=None)
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}
    assert sum(r["status"] == "passed" for r in results) > 40


@pytest.mark.parametrize("method", ["eudp", "enpe"])
def test_check_estimator_on_the_other_methods(method):
    estimator_checks.check_estimator(MEDR(method), on_skip=None)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_get_feature_names_out_error,
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
    ],
)
def test_checks_on_names_that_check_estimator_leaves_out(make_estimator, check):
    estimator = make_estimator()
    check(type(estimator).__name__, estimator)


def test_pipeline_passes_the_labels_on(make_estimator, assert_promise, flowers):
    X, y = flowers
    pipeline = make_pipeline(StandardScaler(), make_estimator("eda"), KNeighborsClassifier(1))
    assert pipeline.fit(X, y).score(X, y) > 0.9
    scaled = pipeline[0].transform(X)
    exact = MEDR("eda").fit(scaled, y)
    assert_promise(pipeline[1], scaled, exact.eigenvalues_, exact.embedding_)
    assert list(pipeline[:-1].get_feature_names_out()) == ["y1", "y2"]


def test_grid_search(make_estimator):
    # The classes differ only along the quiet feature, which EDA alone can know.
    y = np.arange(40) % 2
    X = np.random.default_rng(0).normal(size=(40, 2)) * [5.0, 0.1] + np.outer(y, [0.0, 4.0])
    pipeline = make_pipeline(make_estimator(n_components=1), KNeighborsClassifier(1))
    name = f"{pipeline.steps[0][0]}__method"
    search = GridSearchCV(pipeline, {name: ["eudp", "eda"]}, cv=2, error_score="raise").fit(X, y)
    assert search.best_params_ == {name: "eda"}
    assert search.best_score_ == 1.0


def test_a_clone_is_unfitted_and_fits_the_same(make_estimator, flowers):
    fitted = make_estimator("eudp", 1, n_neighbors=3, strength=2.0).fit(flowers[0])
    copy = clone(fitted)
    assert copy.get_params() == fitted.get_params()
    assert not hasattr(copy, "components_")
    assert_array_equal(copy.fit_transform(flowers[0]), fitted.embedding_)


def test_pickling_keeps_the_fit(make_estimator, frame):
    fitted = make_estimator().fit(frame)
    copy = pickle.loads(pickle.dumps(fitted))
    assert_array_equal(copy.embedding_, fitted.embedding_)
    assert_array_equal(copy.transform(frame), fitted.transform(frame))


def test_data_frames_in_and_out(make_estimator, flowers, frame):
    labels = pd.Series(flowers[1], index=frame.index).map({0: "s", 1: "ve", 2: "vi"})
    estimator = make_estimator("eda").set_output(transform="pandas")
    Y = estimator.fit_transform(frame, labels.astype("category"))
    assert list(estimator.feature_names_in_) == list("abcd")
    assert_array_equal(Y, make_estimator("eda").fit_transform(*flowers))
    for result in (Y, estimator.transform(frame)):
        assert list(result.columns) == ["y1", "y2"]
        assert result.index.equals(frame.index)
    with pytest.raises(ValueError, match="same order"):
        estimator.transform(frame[list("bacd")])


@pytest.mark.parametrize(
    "convert",
    [
        pytest.param(lambda X: X.astype(np.int64), id="int64"),
        pytest.param(lambda X: X.astype(np.uint8), id="uint8"),
        pytest.param(lambda X: X.astype(np.float32), id="float32"),
        pytest.param(lambda X: pd.DataFrame(X).astype("Int64"), id="nullable"),
        np.ndarray.tolist,
        np.asfortranarray,
        scipy.sparse.csr_matrix,
        scipy.sparse.coo_array,
    ],
)
def test_other_containers_and_dtypes(make_estimator, assert_promise, flowers, convert):
    X = flowers[0]
    exact, fitted = MEDR().fit(X), make_estimator().fit(convert(X))
    assert_promise(fitted, X, exact.eigenvalues_, exact.embedding_)
    expected = (X - X.mean(axis=0)) @ fitted.components_.T
    assert_allclose(fitted.transform(convert(X)), expected, rtol=0, atol=1e-10)


def test_neither_the_input_nor_the_fit_is_shared_with_the_caller(make_estimator, flowers):
    X = flowers[0]
    X.flags.writeable = False
    estimator = make_estimator()
    assert not np.shares_memory(estimator.fit_transform(X), estimator.embedding_)
