"""Components as images."""

import itertools

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from numpy.testing import assert_array_equal

from qmedr_qiskit.plots import plot_components


@pytest.mark.parametrize(("shape", "drawn"), [(None, (6, 6)), ((4, 9), (4, 9))])
def test_each_component_is_a_whole_tile_on_one_scale(shape, drawn):
    components = np.random.default_rng(0).normal(size=(11, 36))
    ax = Figure().subplots()
    assert plot_components(components, shape, ax=ax) is ax

    limit = np.abs(components).max()
    for image, component in zip(ax.images, components, strict=True):
        assert_array_equal(image.get_array(), component.reshape(drawn))
        assert image.get_clim() == (-limit, limit)
    tiles = [Bbox(np.reshape(image.get_extent(), (2, 2)).T) for image in ax.images]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(tiles, 2))
    assert all(ax.viewLim.count_contains(tile.shrunk(0.99, 0.99).corners()[3:]) for tile in tiles)
    assert [text.get_text() for text in ax.texts] == [f"y{j}" for j in range(1, 12)]


def test_bad_shapes():
    with pytest.raises(ValueError, match=r"13 features do not fill .* Pass shape="):
        plot_components(np.ones((2, 13)))
    with pytest.raises(ValueError, match=r"shape \(m, M\)"):
        plot_components(np.ones(4))
