"""Finding the sizes at which the exponent changes."""

import math

import numpy as np

from tea_db.fitting.power_law import band_columns
from tea_db.fitting.sample import Sample

LEAST_PER_BAND = 6
MOST_EDGES = 3
_LEAST_SHARE = 0.1
_CANDIDATES = 200
# On top of BIC's ln(n) for a break's slope and ln(n) for its place: the price of having searched.
_SEARCH_PENALTY = 2


def _best_edge(sample: Sample, edges: list[float]) -> tuple[float, float] | None:
    """The further edge that most lowers the squared error, and n * ln(error before / error after)."""
    order = sample.x.argsort()
    x, n = sample.x[order], len(sample)
    least = max(LEAST_PER_BAND, math.ceil(_LEAST_SHARE * n))
    if n < least * (len(edges) + 2):
        return None
    basis = np.linalg.qr(band_columns(sample, edges)[order])[0]
    residual = sample.y[order] - basis @ (basis.T @ sample.y[order])
    error = float(residual @ residual)
    knots = np.linspace(x[least - 1], x[n - least], _CANDIDATES)
    below = np.searchsorted(x, knots - 1e-9)
    allowed = (below >= least) & (below <= n - least)
    for taken in np.searchsorted(x, np.log(np.array(edges) / sample.center) - 1e-9):
        allowed &= np.abs(below - taken) >= least
    # Sums over the plants above each knot give the products of its hinge, max(x - knot, 0).
    columns = np.column_stack([basis, residual, x, np.ones(n)])
    plain, weighted = (np.cumsum(c[::-1], axis=0)[::-1][below] for c in (columns, columns * x[:, None]))
    hinge = weighted - knots[:, None] * plain
    length = hinge[:, -2] - knots * hinge[:, -1] - (hinge[:, :-3] ** 2).sum(axis=1)
    allowed &= length > 1e-9
    if error < 1e-16 * n or not allowed.any():
        return None
    gain = np.where(allowed, hinge[:, -3] ** 2 / np.maximum(length, 1e-9), -1)
    best = gain.argmax()
    return sample.center * math.exp(knots[best]), n * math.log(error / max(error - gain[best], 1e-300))


def _plausible(sample: Sample, edges: list[float]) -> bool:
    """Whether each band has a spread of sizes, and cost rises in it at a believable rate."""
    bands = np.searchsorted(edges, sample.capacity, side="right")
    varied = all(sample[bands == band].sizes > 2 for band in range(len(edges) + 1) if (bands == band).any())
    slopes = np.linalg.lstsq(band_columns(sample, edges), sample.y)[0][1:]
    return varied and slopes.min() > 0 and slopes.max() < 2


def find_edges(sample: Sample) -> tuple[float, ...]:
    """Add breaks to a continuous piecewise fit, one at a time, while each pays its penalty."""
    edges: list[float] = []
    while len(edges) < MOST_EDGES and (found := _best_edge(sample, edges)):
        if found[1] < 2 * math.log(len(sample)) + _SEARCH_PENALTY:
            break
        trial = sorted([*edges, found[0]])
        for position in range(len(trial) if edges else 0):  # With a second break, the first may move.
            if moved := _best_edge(sample, others := trial[:position] + trial[position + 1 :]):
                trial = sorted([*others, moved[0]])
        trial = [float(f"{edge:.3g}") for edge in trial]
        if len(set(trial)) < len(trial) or not _plausible(sample, trial):
            break
        edges = trial
    return tuple(edges)
