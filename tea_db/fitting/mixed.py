"""A linear mixed model with Student-t errors, for plants grouped in cells of one place and year.

statsmodels has mixed models and heavy-tailed ones, but not both at once. Variances are found by the
fixed-point form of restricted maximum likelihood (each is its effects' sum of squares over their
effective number), with a weak prior; the same loop reweights the plants for the heavy tails.
Effects within a place are integrated out place by place, so the work grows in step with the data.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tea_db.calc.scaling import Array

TAIL_DF = 4
_PRIOR_WEIGHT = 5  # A prior variance counts as this many observed effects.
_MOST_ROUNDS, _TOLERANCE = 40, 0.01
_LEAST_VARIANCE = 1e-10


@dataclass(frozen=True)
class Design:
    """The data. Cells lie in a (place, slot) grid, and ``cell`` is each plant's flat position in it.

    ``fixed`` has a row for each plant, with a normal prior of ``fixed_mean`` and ``fixed_precision``.
    Each of ``shared`` is (place, slot, column): effects common to all places, of one variance.
    Each of ``local`` is (place, slot, slot): the correlation of an effect within a place.
    ``usual`` is the prior guess at each variance, shared then local.
    """

    y: Array
    cell: NDArray[np.intp]
    fixed: Array
    fixed_mean: Array
    fixed_precision: Array
    shared: list[Array]
    local: list[Array]
    usual: Array


@dataclass(frozen=True)
class Solution:
    """``params`` are the fixed effects, then the shared ones. The last three fields predict local effects."""

    params: Array
    covariance: Array
    variances: Array
    noise: float
    used_df: float
    residuals: Array
    inverse: Array
    gain: Array
    pull: Array


def _solve(design: Design, weights: Array, variances: Array, noise: float) -> tuple[Solution, Array, Array]:
    """The posterior at these variances, and each variance's sum of squares and effective number."""
    places, slots = design.local[0].shape[:2]
    count, first_local = design.fixed.shape[1], len(design.shared)
    columns = np.column_stack([design.fixed, design.y])
    mass = np.bincount(design.cell, weights, places * slots)
    filled = mass > 0
    sums = np.column_stack([np.bincount(design.cell, weights * column, len(mass)) for column in columns.T])
    means = sums / np.where(filled, mass, 1)[:, None]
    centered = columns - means[design.cell]
    within = (centered.T * weights) @ centered / noise

    grid = means.reshape(places, slots, -1)
    features, targets = np.concatenate([grid[..., :-1], *design.shared], axis=2), grid[..., -1:]
    own = sum(
        variance * kernel for variance, kernel in zip(variances[first_local:], design.local, strict=True)
    )
    sampling = (noise / np.where(filled, mass, noise)).reshape(places, slots, 1)
    inverse = np.linalg.inv(own + sampling * np.eye(slots))
    gain = inverse @ features
    flat_gain = gain.reshape(places * slots, -1)
    sizes = [block.shape[2] for block in design.shared]
    prior = np.concatenate([design.fixed_precision, np.repeat(1 / variances[:first_local], sizes)])
    precision = features.reshape(flat_gain.shape).T @ flat_gain + np.diag(prior)
    precision[:count, :count] += within[:-1, :-1]
    right = flat_gain.T @ targets.ravel()
    right[:count] += within[:-1, -1] + design.fixed_precision * design.fixed_mean
    covariance = np.linalg.inv(precision)
    params = covariance @ right

    pull = (inverse @ targets)[..., 0] - gain @ params
    projection = inverse - (flat_gain @ covariance).reshape(gain.shape) @ gain.transpose(0, 2, 1)
    determined = 1 - prior * covariance.diagonal()
    blocks = np.split(np.arange(count, len(params)), np.cumsum(sizes)[:-1])
    squares = [params[block] @ params[block] for block in blocks]
    numbers = [determined[block].sum() for block in blocks]
    for variance, kernel in zip(variances[first_local:], design.local, strict=True):
        squares.append(variance**2 * np.vdot(pull, kernel @ pull[..., None]))
        numbers.append(variance * np.vdot(projection, kernel))
    residuals = (
        centered[:, -1] - centered[:, :-1] @ params[:count] + (sampling[..., 0] * pull).ravel()[design.cell]
    )
    used = float(determined[:count].sum() + sum(numbers))
    solution = Solution(params, covariance, variances, noise, used, residuals, inverse, gain, pull)
    return solution, np.array(squares), np.array(numbers)


def solve(design: Design, scatter: float) -> Solution:
    """Fit the model. ``scatter`` is the variance about a fit on size alone, the start for the plants' own error."""
    scatter = max(scatter, _LEAST_VARIANCE)
    usual = np.maximum(design.usual, _LEAST_VARIANCE)
    plants, variances, noise = len(design.y), usual, scatter / 2
    weights = np.ones(plants)
    for _ in range(_MOST_ROUNDS):
        solution, squares, numbers = _solve(design, weights, variances, noise)
        free = max(plants - solution.used_df, 0.5)
        unfitted = solution.residuals**2 * plants / free
        weights = (TAIL_DF + 1) / (TAIL_DF + unfitted / noise)
        noise = max(
            (free * (weights @ unfitted) / weights.sum() + scatter / 4) / (free + 0.5), _LEAST_VARIANCE
        )
        variances = (squares + _PRIOR_WEIGHT * usual) / (np.maximum(numbers, 0) + _PRIOR_WEIGHT)
        moves = np.log([*(variances / solution.variances), noise / solution.noise])
        if np.abs(moves).max() < _TOLERANCE:
            break
    return solution
