"""How far a textbook fit can be trusted: tests of its exponent, odd plants, and a robust second opinion."""

import warnings
from dataclasses import dataclass

import numpy as np

from tea_db.calc.ranges import quantile
from tea_db.calc.scaling import Array
from tea_db.fitting.power_law import PowerLaw, band_columns, least_squares
from tea_db.fitting.sample import Sample

SIGNIFICANCE = 0.05
# Cook's distance above which leaving one plant out visibly moves the line.
INFLUENTIAL = 0.5


@dataclass(frozen=True)
class Influence:
    """For each plant. An outlier's studentized residual passes Bonferroni's test at 5%."""

    studentized: Array
    cooks_distance: Array
    outlier_limit: float


def p_value(fit: PowerLaw, exponent: float) -> float | None:
    """The two-sided t test of a one-band fit against ``exponent``."""
    from scipy.special import stdtr

    if (error := fit.std_errors[0]) is None:
        return None
    return float(2 * stdtr(fit.df, -abs(fit.curve.exponents[0] - exponent) / max(error, 1e-9)))


def influence(sample: Sample, edges: tuple[float, ...]) -> Influence | None:
    """None when the plants are too few, or lie exactly on the line."""
    result = least_squares(sample.y, band_columns(sample, edges))
    if result.df_resid < 2 or result.ssr < 1e-18 * len(sample):
        return None
    leverage = np.minimum(result.get_influence().hat_matrix_diag, 1 - 1e-9)
    internal = result.resid / np.sqrt(result.mse_resid * (1 - leverage))
    # The closed form; statsmodels refits once for each plant.
    external = internal * np.sqrt((result.df_resid - 1) / np.maximum(result.df_resid - internal**2, 1e-9))
    cooks = internal**2 * leverage / (1 - leverage) / len(result.params)
    return Influence(external, cooks, quantile(1 - SIGNIFICANCE / len(sample), result.df_resid - 1))


def robust_exponent(sample: Sample) -> float | None:
    """Huber's M-estimate, which an odd plant cannot drag far."""
    from statsmodels.robust.robust_linear_model import RLM

    if len(sample) < 4:
        return None
    with warnings.catch_warnings(action="ignore"):  # An exact fit has a scale of 0.
        slope = RLM(sample.y, band_columns(sample)).fit().params[1]
    return float(slope) if np.isfinite(slope) else None


def smearing(ratios: Array) -> float:
    """Mean cost over median cost, from each plant's actual over fitted cost (Duan's estimate)."""
    return float(ratios.mean())
