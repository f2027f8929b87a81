import numba
import numpy as np

from rhawkes_core.numerics import vector_math


@numba.njit(error_model="numpy")
def each_function(x):
    out = np.empty((5, len(x)))
    for k in range(len(x)):
        out[0, k] = vector_math.exp(x[k])
        out[1, k] = vector_math.log(x[k])
        out[2, k] = vector_math.log1p(x[k])
        out[3, k] = vector_math.quick_exp(x[k])
        out[4, k] = vector_math.quick_log(x[k])
    return out


def test_exp_matches_numpy_over_its_whole_range():
    x = np.concatenate([np.linspace(-708, 709.78, 400_001), np.linspace(-1, 1, 100_001)])
    np.testing.assert_allclose(each_function(x)[0], np.exp(x), rtol=8e-16)


def test_logs_match_numpy_over_their_whole_range():
    x = np.concatenate([np.geomspace(5e-324, 1e308, 400_001), np.linspace(0.5, 2, 100_001)])
    log, log1p = each_function(x)[1:3]
    np.testing.assert_allclose(log, np.log(x), rtol=8e-16)
    np.testing.assert_allclose(log1p, np.log1p(x), rtol=8e-16)


def test_infinities_and_nan_keep_their_meaning():
    exp, log, *_ = each_function(np.array([-np.inf, -1e300, -709, 0, 710, np.inf, np.nan]))
    np.testing.assert_array_equal(exp, [0, 0, 0, 1, np.inf, np.inf, np.nan])
    np.testing.assert_array_equal(log[[2, 3, 5, 6]], [np.nan, -np.inf, np.inf, np.nan])


def test_quick_versions_keep_their_stated_accuracy():
    x = np.concatenate([np.linspace(-700, 709, 400_001), np.linspace(-1, 1, 100_001)])
    assert (np.abs(each_function(x)[3] / np.exp(x) - 1) < 8e-16 + 2.3e-16 * np.abs(x)).all()
    assert each_function(np.array([-np.inf]))[3, 0] < 1e-300
    x = np.geomspace(1e-307, 1e308, 400_001)
    np.testing.assert_allclose(each_function(x)[4], np.log(x), rtol=8e-16)
