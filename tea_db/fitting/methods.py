"""The ways to estimate from a sample, and how ``auto`` chooses between them."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from tea_db.calc.scaling import Array
from tea_db.errors import InputError
from tea_db.fitting.adjusted import Adjusted, fit_adjusted
from tea_db.fitting.bands import find_edges
from tea_db.fitting.power_law import PowerLaw, fit_power_law, on_line, split
from tea_db.fitting.sample import Model, Prior, Sample
from tea_db.fitting.shrinkage import shrink
from tea_db.text import count

Bands = tuple[float, ...] | Literal["auto"] | None
LEAST_PLANTS, LEAST_SIZES = 5, 3
FEW_PLANTS = 10
# It takes this many plants to show that place and time explain nothing.
_PLANTS_TO_RULE_OUT = 30
# With less weight than this on the prior, the plants' own exponent is used as it is.
_NEGLIGIBLE_WEIGHT = 0.05


@dataclass(frozen=True)
class Choice:
    """A fitted model, the name of its method, and why that method."""

    method: Literal["reference", "regression", "adjusted"]
    model: Model
    reason: str


def enough(sample: Sample) -> bool:
    """Whether the plants can support a regression and a range of their own."""
    return len(sample) >= LEAST_PLANTS and sample.sizes >= LEAST_SIZES


def textbook(sample: Sample, bands: Bands = None) -> PowerLaw:
    """Ordinary least squares, in the bands given or found."""
    if bands == "auto":
        return fit_power_law(sample, find_edges(sample), searched=True)
    return fit_power_law(sample, bands or ())


def size_only(sample: Sample, prior: Prior, bands: Bands = None) -> PowerLaw:
    """The best fit on size alone: in bands if the plants show any, else shrunk if they say little."""
    if isinstance(bands, tuple) and bands:
        return textbook(sample, bands)
    if bands != () and (edges := find_edges(sample)):
        return fit_power_law(sample, edges, searched=True)
    shrunk = shrink(sample, prior)
    if enough(sample) and shrunk.weight < _NEGLIGIBLE_WEIGHT and 0 < (shrunk.own or 0) < 2:
        return textbook(sample)
    return shrunk


def adjusted(sample: Sample, prior: Prior, bands: Bands = None) -> Adjusted:
    """The fit with place and vintage effects. Breaks are sought in what those effects leave."""
    if not enough(sample):
        have = f"{count(len(sample), 'plant')} of {count(sample.sizes, 'size')}"
        raise InputError(
            "method", f"adjusted needs {LEAST_PLANTS} plants of {LEAST_SIZES} sizes, not {have}. Use auto."
        )
    if isinstance(bands, tuple):
        split(sample, bands)
        return fit_adjusted(sample, prior, bands)
    model = fit_adjusted(sample, prior)
    edges = find_edges(replace(sample, cost=np.exp(on_line(model, sample) + model.residuals)))
    return fit_adjusted(sample, prior, edges) if edges else model


def _unseen_error(residuals: Array, used_df: float) -> float:
    """The mean error on a plant left out of the fit, by generalized cross-validation."""
    return float(np.abs(residuals).mean() / max(1 - used_df / len(residuals), 0.01))


def _automatic(sample: Sample, prior: Prior, bands: Bands) -> Choice:
    plants = count(len(sample), "plant")
    if not enough(sample):
        reason = f"With {plants} of {count(sample.sizes, 'size')}, there are too few for a regression."
        return Choice("reference", shrink(sample, prior), reason)
    places, years = len(np.unique(sample.place)), len(np.unique(sample.year))
    plain = size_only(sample, prior, bands)
    if places == years == 1:
        return Choice("regression", plain, f"The {plants} share one place and year, so only size is fitted.")
    if len(sample) < FEW_PLANTS:
        return Choice(
            "regression", plain, f"The {plants} are enough to fit size, but not place and time too."
        )
    full = adjusted(sample, prior, bands)
    with_effects = _unseen_error(full.residuals, full.used_df)
    without = _unseen_error(sample.y - on_line(plain, sample), len(sample) - plain.df)
    spread = f"The {plants} come from {count(places, 'place')} and {count(years, 'year')}"
    if with_effects < without:
        gain = f"cuts the error on a plant left out by {1 - with_effects / without:.0%}"
        return Choice("adjusted", full, f"{spread}, and allowing for that {gain}.")
    if len(sample) < _PLANTS_TO_RULE_OUT:
        return Choice("adjusted", full, f"{spread}, too few to rule out that these matter.")
    return Choice("regression", plain, f"{spread}, but allowing for that predicts no better than size alone.")


def choose(sample: Sample, prior: Prior, method: str = "auto", bands: Bands = None) -> Choice:
    """Fit by ``method``, or by the one that these plants support."""
    if method == "regression":
        return Choice("regression", textbook(sample, bands), "The textbook log-log fit was asked for.")
    if method == "adjusted":
        return Choice(
            "adjusted", adjusted(sample, prior, bands), "The fit with place and time effects was asked for."
        )
    return _automatic(sample, prior, bands)


chosen = lru_cache(maxsize=64)(choose)
"""``choose``, remembered for as long as the plants' figures stay the same."""
