"""The ways to estimate from a sample, and how ``auto`` chooses between them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from tea_db.errors import InputError
from tea_db.fitting.bands import find_edges
from tea_db.fitting.power_law import PowerLaw, fit_power_law
from tea_db.fitting.sample import Model, Prior, Sample
from tea_db.fitting.shrinkage import shrink
from tea_db.text import count

Bands = tuple[float, ...] | Literal["auto"] | None
LEAST_PLANTS, LEAST_SIZES = 5, 3
FEW_PLANTS = 10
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


@lru_cache(maxsize=128)
def textbook(sample: Sample, bands: Bands = None) -> PowerLaw:
    """Ordinary least squares, in the bands given or found."""
    if bands == "auto":
        return fit_power_law(sample, find_edges(sample), searched=True)
    return fit_power_law(sample, bands or ())


@lru_cache(maxsize=128)
def size_only(sample: Sample, prior: Prior, bands: Bands = None) -> PowerLaw:
    """The best fit on size alone: in bands if the plants show any, else shrunk if they say little."""
    if isinstance(bands, tuple) and bands:
        return textbook(sample, bands)
    if enough(sample) and bands != () and find_edges(sample):
        return textbook(sample, "auto")
    shrunk = shrink(sample, prior)
    if enough(sample) and shrunk.weight < _NEGLIGIBLE_WEIGHT and 0 < (shrunk.own or 0) < 2:
        return textbook(sample)
    return shrunk


def choose(sample: Sample, prior: Prior, method: str = "auto", bands: Bands = None) -> Choice:
    """Fit by ``method``, or by the one that these plants can support."""
    plants = count(len(sample), "plant")
    if method == "regression":
        return Choice("regression", textbook(sample, bands), "The textbook log-log fit was asked for.")
    if method == "adjusted":
        raise InputError("method", "Must be auto, reference or regression.")
    if not enough(sample):
        reason = f"With {plants} of {count(sample.sizes, 'size')}, there are too few for a regression."
        return Choice("reference", shrink(sample, prior), reason)
    return Choice(
        "regression", size_only(sample, prior, bands), f"There are {plants}, enough for a regression."
    )
