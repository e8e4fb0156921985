"""The cost-to-capacity method (Baumann, Cost-to-Capacity Method: Applications and Considerations)."""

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
