"""The cost-to-capacity method (Baumann, Cost-to-Capacity Method: Applications and Considerations)."""

import math
from bisect import bisect
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = float | Array
N = TypeVar("N", float, Array)

SIX_TENTHS = 0.6


def scale_cost(cost: N, capacity: N, to_capacity: N, exponent: float) -> N:
    """Cost of a like plant of another size: C2 = C1 * (Q2 / Q1) ** x (Baumann, equation 1).

    Both capacities are in one unit. The result keeps the currency, year and scope of ``cost``.
    """
    scaled: N = cost * (to_capacity / capacity) ** exponent
    return scaled


@dataclass(frozen=True)
class Curve:
    """Cost against capacity, with an exponent for each size band. It is continuous at the edges."""

    exponents: tuple[float, ...]
    edges: tuple[float, ...] = ()

    def legs(self, capacity: float, to_capacity: float) -> list[tuple[float, float]]:
        """The part of the way between two sizes that lies in each band."""
        if not self.edges:
            return [(capacity, to_capacity)]
        bands = zip((0, *self.edges), (*self.edges, math.inf), strict=True)
        return [(min(max(capacity, low), high), min(max(to_capacity, low), high)) for low, high in bands]

    def factor(self, capacity: float, to_capacity: float) -> float:
        """The cost at ``to_capacity`` over the cost at ``capacity``."""
        legs = zip(self.legs(capacity, to_capacity), self.exponents, strict=True)
        return math.prod([scale_cost(1.0, start, end, exponent) for (start, end), exponent in legs])

    def exponent(self, capacity: float, to_capacity: float) -> float:
        """The single exponent that gives the same factor."""
        band = bisect(self.edges, to_capacity)
        if band == bisect(self.edges, capacity):
            return self.exponents[band]
        return math.log(self.factor(capacity, to_capacity)) / math.log(to_capacity / capacity)
