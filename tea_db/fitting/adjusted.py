"""The adjusted model: ln(cost) = size + vintage + place + a heavy-tailed error.

The vintage effect is a random walk plus a drift that itself fades, so recent years count most and a
projection levels off. A place has a lasting effect and a passing one; both are pooled toward zero.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from tea_db.calc.ranges import Spread
from tea_db.calc.scaling import Array, Curve
from tea_db.fitting import mixed
from tea_db.fitting.power_law import band_columns, line_variance, log_legs
from tea_db.fitting.sample import Effect, Model, Prior, Sample
from tea_db.fitting.shrinkage import shrink

# The years in which a drift in costs, and a place's passing effect, fade to 37%.
DRIFT_YEARS, PLACE_YEARS = 5.0, 5.0
# Priors. A market can move however closely past plants agreed, so its yearly step and drift are absolute.
# Each place effect is expected to hold a share of the variance about a fit on size alone.
USUAL_STEP, USUAL_DRIFT, USUAL_PLACE_SHARE = 0.15, 0.07, 0.15
_LEAST_EXPONENT, _GREATEST_EXPONENT = 0.05, 3


def _walk(gap: Array) -> Array:
    return np.abs(gap)


def _drift(gap: Array) -> Array:
    """The variance of the change over ``gap`` years under a fading drift of variance 1."""
    return 2 * DRIFT_YEARS * (np.abs(gap) + DRIFT_YEARS * np.expm1(-np.abs(gap) / DRIFT_YEARS))


def _passing(gap: Array) -> Array:
    return np.exp(-np.abs(gap) / PLACE_YEARS)


class _YearBasis:
    """Independent columns for a process over the plants' years, given the variance of its changes."""

    def __init__(self, change: Callable[[Array], Array], years: Array) -> None:
        self.change, self.years, self.origin = change, years, years[0] - 1
        self.columns = np.linalg.cholesky(self._covariance(years[:, None]))

    def _covariance(self, year: Array) -> Array:
        both = self.change(year - self.origin) + self.change(self.years - self.origin)
        return (both - self.change(year - self.years)) / 2

    def at(self, year: int) -> tuple[Array, float]:
        """The columns' values in any year, and the variance there that they leave unexplained."""
        row = np.linalg.solve(self.columns, self._covariance(np.array(float(year))))
        return row, max(float(self.change(np.array(year - self.origin)) - row @ row), 0)


@dataclass(frozen=True)
class _Site:
    """What a place and year add to ln(cost), and the covariance of (everything else, each exponent)."""

    vintage: float
    place: float
    covariance: list[list[float]]


class _Layout:
    """The plants in a grid of places and, within each, the years in which it has any."""

    def __init__(self, sample: Sample) -> None:
        names, place = np.unique(sample.place, return_inverse=True)
        years, year = np.unique(sample.year, return_inverse=True)
        cells, cell = np.unique(place * len(years) + year, return_inverse=True)
        owner = cells // len(years)
        slot = np.arange(len(cells)) - np.searchsorted(owner, owner)
        self.filled = np.zeros((len(names), slot.max() + 1))
        self.year_at = np.zeros(self.filled.shape, dtype=int)
        self.filled[owner, slot], self.year_at[owner, slot] = 1, cells % len(years)
        self.cell = (owner * self.filled.shape[1] + slot)[cell]
        self.years = years.astype(float)
        self.places = {str(name): position for position, name in enumerate(names)}
        self.plants_at = np.bincount(place)
        self.bases = [_YearBasis(change, self.years) for change in (_walk, _drift)]
        self.mean_rows = [basis.columns[year].mean(axis=0) for basis in self.bases]

    def shared(self) -> list[Array]:
        """The vintage columns, measured from the plants' mean."""
        pairs = zip(self.bases, self.mean_rows, strict=True)
        return [(basis.columns - mean)[self.year_at] * self.filled[..., None] for basis, mean in pairs]

    def local(self) -> list[Array]:
        """The correlations of the lasting and the passing place effects."""
        both, years = self.filled[:, :, None] * self.filled[:, None, :], self.years[self.year_at]
        return [both, both * _passing(years[:, :, None] - years[:, None, :])]


def _site(layout: _Layout, solution: mixed.Solution, bands: int, place: str, year: int) -> _Site:
    *over_time, lasting, passing = solution.variances
    rows, unexplained = zip(*(basis.at(year) for basis in layout.bases), strict=True)
    vintage = np.concatenate(rows) - np.concatenate(layout.mean_rows)
    row = np.concatenate([[1], np.zeros(bands), vintage])
    variance, effect = np.dot(over_time, unexplained) + lasting + passing, 0.0
    if (at := layout.places.get(place, 0 if not place and len(layout.places) == 1 else None)) is not None:
        link = layout.filled[at] * (lasting + passing * _passing(layout.years[layout.year_at[at]] - year))
        effect = link @ solution.pull[at]
        variance -= link @ solution.inverse[at] @ link
        row = row - link @ solution.gain[at]
    directions = np.vstack([row, np.eye(len(row))[1 : 1 + bands]])
    covariance = directions @ solution.covariance @ directions.T
    covariance[0, 0] += max(variance, 0)
    return _Site(float(vintage @ solution.params[1 + bands :]), float(effect), covariance.tolist())


@dataclass(frozen=True, eq=False)
class Adjusted(Model):
    """``level`` is for the pooled place and the plants' mean vintage."""

    site: Callable[[str, int], _Site]
    plants_at: dict[str, int]
    noise: float
    df: float
    used_df: float
    residuals: Array

    def effects(self, place: str, year: int) -> tuple[Effect, ...]:
        """The vintage and place factors. A place without plants has a factor of 1."""
        site = self.site(place, year)
        return (
            Effect("vintage", math.exp(site.vintage), len(self.residuals)),
            Effect("place", math.exp(site.place), self.plants_at.get(place, 0)),
        )

    def spread(self, capacity: float, place: str, year: int) -> Spread:
        """The plant's own error, and that of the size, place and vintage effects."""
        effects = line_variance(self.site(place, year).covariance, [1.0, *log_legs(self, capacity)])
        return Spread(math.sqrt(self.noise + effects), self.df)


def fit_adjusted(sample: Sample, prior: Prior, edges: tuple[float, ...] = ()) -> Adjusted:
    """Fit size, place and vintage together."""
    layout, bands = _Layout(sample), len(edges) + 1
    scatter = shrink(sample, prior).scatter ** 2
    design = mixed.Design(
        y=sample.y - sample.y.mean(),
        cell=layout.cell,
        fixed=band_columns(sample, edges),
        fixed_mean=np.array([0, *[prior.exponent] * bands]),
        fixed_precision=np.array([0, *[prior.std_dev**-2] * bands]),
        shared=layout.shared(),
        local=layout.local(),
        usual=np.array([USUAL_STEP**2, USUAL_DRIFT**2, *[USUAL_PLACE_SHARE * scatter] * 2]),
    )
    solution = mixed.solve(design, scatter)
    exponents = np.clip(solution.params[1 : 1 + bands], _LEAST_EXPONENT, _GREATEST_EXPONENT)
    return Adjusted(
        center=sample.center,
        level=math.exp(sample.y.mean() + solution.params[0]),
        curve=Curve(tuple(exponents.tolist()), edges),
        site=lru_cache(1024)(lambda place, year: _site(layout, solution, bands, place, year)),
        plants_at={place: int(layout.plants_at[at]) for place, at in layout.places.items()},
        noise=solution.noise,
        df=1 / (1 / mixed.TAIL_DF + 1 / max(len(sample) - solution.used_df, 1)),
        used_df=solution.used_df,
        residuals=solution.residuals,
    )
