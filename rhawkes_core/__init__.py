"""Self-exciting point processes: simulate them, fit them and check the fit.

The names below are the public API. Everything in the submodules is internal.
"""

from rhawkes_core.analysis.analysis import Analysis, analyse, load_analysis
from rhawkes_core.checking.bootstrap import bootstrap, bootstrap_errors
from rhawkes_core.checking.windows import fit_windows
from rhawkes_core.curves.baseline import Baseline
from rhawkes_core.curves.calendar import Calendar
from rhawkes_core.curves.covariates import Covariates
from rhawkes_core.curves.kernel_smoothed import KernelSmoothed
from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.curves.smooth import Smooth
from rhawkes_core.curves.steps import Steps
from rhawkes_core.curves.trend import ExponentialTrend
from rhawkes_core.curves.weekly import Weekly
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.diagnostics.diagnose import diagnose
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.delay import Delay
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.distributions.exponential_mixture import ExponentialMixture
from rhawkes_core.distributions.gamma import Gamma
from rhawkes_core.distributions.histogram import Histogram
from rhawkes_core.distributions.log_normal import LogNormal
from rhawkes_core.distributions.omori import Omori
from rhawkes_core.distributions.power_law import PowerLaw
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.effects.causes import read_covariates
from rhawkes_core.effects.cross_effects import cross_effects, keep_effects
from rhawkes_core.effects.diurnal import adjust_diurnal
from rhawkes_core.effects.groups import GroupComparison, compare_groups
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.draws import draw_parameters
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.inarma import InarmaFit, fit_inarma
from rhawkes_core.fitting.posterior import PosteriorDraws, posterior
from rhawkes_core.fitting.result import Fit, profile_intervals
from rhawkes_core.forecasting.forecast import Forecast, forecast
from rhawkes_core.forecasting.reproduction import reproduction_number
from rhawkes_core.forecasting.risk.backtest import Backtest, backtest_risk
from rhawkes_core.immigration.own_multiples import OwnMultiples
from rhawkes_core.immigration.own_rates import Leaving, OwnRates
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.immigration.shot_noise import ShotNoise
from rhawkes_core.immigration.switching import Switching
from rhawkes_core.immigration.wandering import Wandering
from rhawkes_core.likelihood.decluster import Declustering, decluster
from rhawkes_core.likelihood.intensity import compensator, intensity
from rhawkes_core.likelihood.last_immigrant import last_immigrant
from rhawkes_core.likelihood.shapes import log_likelihood, residuals
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.inarma import Inarma
from rhawkes_core.models.magnitudes import GutenbergRichter
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.models.marks import AffineImpact, ExponentialImpact, ParetoMarks
from rhawkes_core.models.multi import MultiHawkes, SharedRatios
from rhawkes_core.models.nonlinear import NonlinearHawkes
from rhawkes_core.models.saving import load_model, save_model
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.reading.read import read_counts, read_events, read_sequences
from rhawkes_core.simulation.counts import simulate_counts
from rhawkes_core.simulation.simulate import simulate
from rhawkes_core.space.backgrounds import Rectangle
from rhawkes_core.space.kernels import GaussianKernel, PowerLawKernel
from rhawkes_core.theory.moments import mean_intensity, mean_rate, palm_intensity, spectrum
from rhawkes_core.verdict.compare import Comparison, compare
from rhawkes_core.verdict.shares import triggered_shares

__version__ = "0.2.0"

__all__ = [
    "AffineImpact",
    "Analysis",
    "Backtest",
    "Baseline",
    "Calendar",
    "Comparison",
    "Counts",
    "Covariates",
    "Declustering",
    "Delay",
    "Distribution",
    "Events",
    "Exponential",
    "ExponentialImpact",
    "ExponentialMixture",
    "ExponentialTrend",
    "Fit",
    "Forecast",
    "Gamma",
    "GaussianKernel",
    "GroupComparison",
    "GutenbergRichter",
    "Hawkes",
    "Histogram",
    "Inarma",
    "InarmaFit",
    "InputError",
    "KernelSmoothed",
    "Leaving",
    "LogNormal",
    "MarkedHawkes",
    "Model",
    "MultiHawkes",
    "NonlinearHawkes",
    "Omori",
    "OwnMultiples",
    "OwnRates",
    "ParetoMarks",
    "Poisson",
    "PosteriorDraws",
    "PowerLaw",
    "PowerLawKernel",
    "Rectangle",
    "Renewal",
    "Sequences",
    "SharedRatios",
    "ShotNoise",
    "Sinusoid",
    "Smooth",
    "SpatialHawkes",
    "Steps",
    "Switching",
    "Wandering",
    "Weekly",
    "Weibull",
    "adjust_diurnal",
    "analyse",
    "backtest_risk",
    "bootstrap",
    "bootstrap_errors",
    "compare",
    "compare_groups",
    "compensator",
    "cross_effects",
    "decluster",
    "diagnose",
    "draw_parameters",
    "fit",
    "fit_inarma",
    "fit_windows",
    "forecast",
    "intensity",
    "keep_effects",
    "last_immigrant",
    "load_analysis",
    "load_model",
    "log_likelihood",
    "mean_intensity",
    "mean_rate",
    "palm_intensity",
    "posterior",
    "profile_intervals",
    "read_counts",
    "read_covariates",
    "read_events",
    "read_sequences",
    "reproduction_number",
    "residuals",
    "save_model",
    "simulate",
    "simulate_counts",
    "spectrum",
    "triggered_shares",
]
