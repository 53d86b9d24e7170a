import numpy as np
import pytest

from seisviewer.dsp.line_fit import fit_line
from seisviewer.dsp.rescaled_range import hurst_fit, moving_dimension
from seisviewer.dsp.spectral_exponent import exponent_fits, moving_exponents


def power_law(gamma, length, random):
    frequencies = np.fft.rfftfreq(length)
    frequencies[0] = np.inf
    return np.fft.irfft(np.fft.rfft(random.standard_normal(length)) * frequencies ** (-gamma / 2))


def fractional_gaussian_noise(hurst, length, random):
    """Exact, by embedding the covariance in a circulant matrix."""
    lags = np.arange(length + 1.0)
    covariance = ((lags + 1) ** (2 * hurst) - 2 * lags ** (2 * hurst) + np.abs(lags - 1) ** (2 * hurst)) / 2
    power = np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    return np.fft.irfft(np.fft.rfft(random.standard_normal(2 * length)) * np.sqrt(power))[:length]


def test_the_correction_recovers_gamma_from_white_noise():
    slopes = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        signal = power_law(2, 4096, random)
        slopes.append([fit.slope for fit in exponent_fits(signal + random.normal(0, signal.std() / 5, 4096))])
    plain, corrected = np.mean(slopes, axis=0)
    assert plain == pytest.approx(1.35, abs=0.1)
    assert corrected == pytest.approx(2.0, abs=0.1)


@pytest.mark.parametrize("gamma", [0, 1, 2, 3])
def test_plain_gamma_of_a_clean_power_law(gamma):
    slopes = [exponent_fits(power_law(gamma, 8192, np.random.default_rng(seed)))[0].slope for seed in range(10)]
    assert np.mean(slopes) == pytest.approx(gamma, abs=0.1)


@pytest.mark.parametrize("hurst", [0.3, 0.4, 0.5, 0.6, 0.7, 0.8])
def test_hurst_exponent_of_fractional_gaussian_noise(hurst):
    series = (fractional_gaussian_noise(hurst, 8192, np.random.default_rng(seed)) for seed in range(20))
    errors = np.array([hurst_fit(samples).slope - hurst for samples in series])
    assert np.sqrt(np.mean(errors**2)) < 0.1


def test_rescaled_range_of_a_square_wave():
    # Half of the samples at 1 and half at −1 have S = 1, and a running sum that climbs to 32.
    assert 2 ** hurst_fit(np.tile([1.0, 1, -1, -1], 16)).y[-1] == pytest.approx(2)
    assert 2 ** hurst_fit(np.repeat([1.0, -1], 32)).y[-1] == pytest.approx(32)


def test_moving_values_are_those_of_each_window():
    samples = power_law(1.5, 1000, np.random.default_rng(0))
    window = samples[21:171]
    assert moving_dimension(samples, 150, 7)[3] == pytest.approx(2 - hurst_fit(window).slope)
    assert [curve[3] for curve in moving_exponents(samples, 150, 7)] == pytest.approx(
        [fit.slope for fit in exponent_fits(window)], nan_ok=True
    )


def test_flat_windows_have_no_value():
    assert np.isnan(moving_dimension(np.zeros(100), 32, 4)).all()
    assert np.isnan(moving_exponents(np.zeros(200), 64, 16)).all()


def test_a_line_is_fitted_to_the_usable_points_only():
    fit = fit_line(np.arange(4.0), np.array([1, np.nan, 5, 7]))
    np.testing.assert_allclose(fit.fitted, [1, 3, 5, 7])
    assert np.isnan(fit_line(np.arange(3.0), np.array([1, np.nan, 5])).slope)
