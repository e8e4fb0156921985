"""Levelling a stream of costs that grows."""

from tea_db.calc.capital import annuity, real_rate
from tea_db.calc.scaling import Array, Numbers

HOURS_A_YEAR = 8760
KG_IN = {"t": 1000.0, "short_ton": 907.18474, "kg": 1.0, "lb": 0.45359237}


def levelling_factor(growth: Numbers, rate: Numbers, years: Numbers) -> Array:
    """The level yearly amount worth as much as (1 + growth) ** t paid in each year t, at ``rate``."""
    return annuity(real_rate(rate, growth), years) / annuity(rate, years)


def fuel_per_mwh(heat_rate: Numbers, price: Numbers) -> Numbers:
    """From a heat rate in Btu/kWh and a price per million Btu."""
    return heat_rate * price / 1000
