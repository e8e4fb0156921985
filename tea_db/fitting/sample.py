"""The plants that a fit sees, and what every fitted model offers."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from tea_db.calc.ranges import Spread
from tea_db.calc.scaling import SIX_TENTHS, Array, Curve


@dataclass(frozen=True, eq=False)
class Sample:
    """Plants of one technology and scope, with costs in one money. An unknown place is ``""``.

    Samples with the same figures are equal, so a cached fit lasts until its own data changes.
    """

    capacity: Array
    cost: Array
    year: NDArray[np.int64]
    place: NDArray[np.str_]

    def __len__(self) -> int:
        return len(self.capacity)

    def __getitem__(self, rows: Any) -> "Sample":
        return Sample(self.capacity[rows], self.cost[rows], self.year[rows], self.place[rows])

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sample) and self._digest == other._digest

    @cached_property
    def _digest(self) -> bytes:
        columns = (self.capacity, self.cost, self.year, self.place)
        return hashlib.sha256(b"".join(column.tobytes() for column in columns)).digest()

    @cached_property
    def center(self) -> float:
        """The geometric mean capacity."""
        return geometric_mean(self.capacity)

    @cached_property
    def x(self) -> Array:
        """ln(capacity), measured from the center."""
        return np.log(self.capacity / self.center)

    @cached_property
    def y(self) -> Array:
        """ln(cost)."""
        return np.log(self.cost)

    @cached_property
    def sizes(self) -> int:
        """How many different capacities there are."""
        return len(np.unique(self.x.round(9)))

    def nearest(self, capacity: float) -> int:
        """The position of the plant nearest in size; of several, the latest."""
        distance = np.abs(self.x - math.log(capacity / self.center))
        ties = np.flatnonzero(distance <= distance.min() + 1e-12)
        return int(ties[self.year[ties].argmax()])


def geometric_mean(values: Array) -> float:
    """exp(mean(ln(values))); exactly the value when all are the same."""
    return float(values[0] * np.exp(np.log(values / values[0]).mean()))


@dataclass(frozen=True)
class Prior:
    """What is believed about the exponent before seeing the plants."""

    exponent: float = SIX_TENTHS
    std_dev: float = 0.3


@dataclass(frozen=True)
class Effect:
    """A factor for where or when a plant is built, and how many plants bear on it."""

    kind: Literal["place", "vintage"]
    factor: float
    plants: int


@dataclass(frozen=True, eq=False)
class Model:
    """A median cost at each size: ``level`` at the capacity ``center``, and ``curve`` from there."""

    center: float
    level: float
    curve: Curve

    def effects(self, place: str, year: int) -> tuple[Effect, ...]:
        """The factors that apply besides size."""
        return ()

    def spread(self, capacity: float, place: str, year: int) -> Spread | None:
        """The error in predicting one new plant; None when the plants cannot tell."""
        return None

    def median(self, capacity: float, place: str = "", year: int = 0) -> float:
        """The predicted cost."""
        effects = math.prod(effect.factor for effect in self.effects(place, year))
        return self.level * self.curve.factor(self.center, capacity) * effects
