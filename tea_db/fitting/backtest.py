"""Predicting plants from other plants, to measure how wrong each method is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tea_db.calc.ranges import AACE_CLASS_5
from tea_db.calc.scaling import SIX_TENTHS, Array, Curve
from tea_db.errors import InputError
from tea_db.fitting.methods import LEAST_PLANTS, Bands, choose
from tea_db.fitting.sample import Model, Prior, Sample

Scheme = Literal["leave-one-out", "forward"]
METHODS = ("auto", "adjusted", "regression", "unit-cost", "six-tenths")
_MOST_A_YEAR = 1000
Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Trial:
    """How to back-test. ``effort`` caps the number of fits times their plants; ``most_fits`` caps the fits."""

    scheme: Scheme = "leave-one-out"
    from_year: int = 0
    confidence: float = 0.8
    bands: Bands = None
    most_fits: int = 500
    effort: int = 300_000


def _evenly(rows: Rows, most: int) -> Rows:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).round().astype(int)]


def _folds(sample: Sample, trial: Trial) -> Iterator[tuple[Sample, Rows]]:
    """The plants that each fit may see, and the rows that it must predict."""
    fits = min(trial.most_fits, max(3, trial.effort // len(sample)))
    wanted = sample.year >= trial.from_year
    if trial.scheme == "forward":
        for year in np.unique(sample.year[wanted])[-fits:]:
            if len(earlier := sample[sample.year < year]) >= LEAST_PLANTS:
                yield earlier, _evenly(np.flatnonzero(sample.year == year), _MOST_A_YEAR)
    elif len(sample) > 2:
        by_size = sample.capacity.argsort(kind="stable")
        for row in _evenly(by_size[wanted[by_size]], fits):
            yield sample[np.arange(len(sample)) != row], np.array([row])


def _predictions(
    method: str, known: Sample, prior: Prior, trial: Trial, asked: Sample
) -> list[tuple[float, float]]:
    """For each plant asked: the median, and the factor of its range. Rules of thumb get AACE class 5."""
    if method == "six-tenths":
        nearest = map(known.nearest, asked.capacity)
        models = [Model(known.capacity[row], known.cost[row], Curve((SIX_TENTHS,))) for row in nearest]
    elif method == "unit-cost":
        models = [Model(1, float(np.median(known.cost / known.capacity)), Curve((1,)))] * len(asked)
    else:
        models = [choose(known, prior, method, None if method == "regression" else trial.bands).model] * len(
            asked
        )
    found = []
    for model, *plant in zip(
        models, asked.capacity.tolist(), asked.place.tolist(), asked.year.tolist(), strict=True
    ):
        own = model.spread(*plant) if method != "auto" or len(known) >= LEAST_PLANTS else None
        found.append((model.median(*plant), (own or AACE_CLASS_5).factor(trial.confidence)))
    return found


@lru_cache(maxsize=128)
def outcomes(
    sample: Sample, prior: Prior, trial: Trial, methods: Sequence[str] = METHODS
) -> dict[str, Array]:
    """For each method, a row for each prediction: predicted over actual cost, and the factor of its range.

    Everything, the choice of method too, is fitted anew on the plants that a fold may see. A method
    that cannot be fitted to them makes no prediction.
    """
    found: dict[str, list[Array]] = {method: [] for method in methods}
    for known, rows in _folds(sample, trial):
        asked = sample[rows]
        for method in methods:
            try:
                medians, widths = np.array(_predictions(method, known, prior, trial, asked)).T
            except InputError:
                continue
            found[method].append(np.column_stack([medians / asked.cost, widths]))
    return {method: np.vstack(parts) for method, parts in found.items() if parts}


def score(outcome: Array) -> dict[str, float]:
    """The median absolute error and the median error, as shares of the actual cost, and the coverage."""
    ratio, width = outcome.T
    return {
        "median_abs_error": float(np.median(np.abs(ratio - 1))),
        "bias": float(np.median(ratio - 1)),
        "coverage": float(np.mean(np.abs(np.log(ratio)) <= np.log(width) + 1e-12)),
    }
