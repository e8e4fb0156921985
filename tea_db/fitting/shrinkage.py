"""An exponent from few plants, drawn toward what is already known."""

import math
from dataclasses import dataclass

from tea_db.calc.scaling import Curve
from tea_db.fitting.power_law import PowerLaw
from tea_db.fitting.sample import Prior, Sample, geometric_mean

# Two or three plants can line up by luck, so until they say otherwise their scatter is taken as
# this, with the weight of this many degrees of freedom.
_USUAL_SCATTER, _USUAL_WEIGHT = 0.3, 1
_LEAST_EXPONENT, _GREATEST_EXPONENT = 0.1, 1.5


@dataclass(frozen=True, eq=False)
class Shrunk(PowerLaw):
    """``weight`` is the prior's share in the exponent, and ``own`` what the plants alone give."""

    prior: Prior
    weight: float
    own: float | None


def shrink(sample: Sample, prior: Prior) -> Shrunk:
    """The mean of the plants' exponent and the prior's, each weighted by its precision."""
    x, y = sample.x, sample.y - sample.y.mean()
    sxx, sxy, syy = (float(x @ x), float(x @ y), float(y @ y)) if sample.sizes > 1 else (0, 0, float(y @ y))
    own = sxy / sxx if sxx else None
    df = max(len(sample) - 2, 0)
    residual = max(syy - sxy * (own or 0), 0)
    variance = (residual + _USUAL_WEIGHT * _USUAL_SCATTER**2) / (df + _USUAL_WEIGHT)
    weight = 1 / (1 + prior.std_dev**2 * sxx / variance)
    if df < 2 and not 0 < (own or 0) < 2:  # So few plants with such a slope differ in more than size.
        weight = 1
    exponent = weight * prior.exponent + (1 - weight) * (own or 0)
    exponent = min(
        max(exponent, min(_LEAST_EXPONENT, prior.exponent)), max(_GREATEST_EXPONENT, prior.exponent)
    )
    left = max(syy - 2 * exponent * sxy + exponent**2 * sxx, 0)
    observed = left / (df + weight) if df else 0.0
    return Shrunk(
        center=sample.center,
        level=geometric_mean(sample.cost),
        curve=Curve((exponent,)),
        covariance=[[observed / len(sample), 0], [0, 1 / (sxx / max(observed, 1e-30) + prior.std_dev**-2)]],
        scatter=math.sqrt(observed),
        df=df + weight if df else 0,
        r_squared=max(1 - left / syy, 0) if syy > 1e-20 else 1.0,
        prior=prior,
        weight=weight,
        own=own,
    )
