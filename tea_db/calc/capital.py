"""Capital charge rates: the yearly charge per unit invested. Rates are fractions, paid at year end.

The revenue requirement follows Stauffer (2006), Beware Capital Charge Rates, The Electricity
Journal 19(3). The tax credit and construction financing follow NREL's SAM and Annual Technology
Baseline. Every rate may be an array.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np

from tea_db.calc.scaling import Array, Numbers

# Long arrays are worked in blocks that stay in the processor's cache.
_BLOCK = 8192


def annuity(rate: Numbers, years: Numbers) -> Array:
    """Present value of 1 a year: (1 - (1 + i) ** -N) / i, exact down to i = 0."""
    rate = np.where(np.abs(rate) < 1e-200, 1e-200, rate)
    return np.asarray(-np.expm1(-years * np.log1p(rate)) / rate)


def crf(rate: Numbers, years: Numbers) -> Array:
    """Capital recovery factor: i / (1 - (1 + i) ** -N)."""
    return 1 / annuity(rate, years)


def real_rate(nominal: Numbers, inflation: Numbers) -> Numbers:
    """(1 + nominal) / (1 + inflation) - 1."""
    return (nominal - inflation) / (1 + inflation)


def nominal_rate(real: Numbers, inflation: Numbers) -> Numbers:
    """(1 + real) * (1 + inflation) - 1."""
    return real + inflation + real * inflation


def wacc(debt_share: Numbers, debt_rate: Numbers, equity_return: Numbers, tax_rate: Numbers) -> Numbers:
    """Weighted average cost of capital, after the tax saved on interest."""
    return debt_share * debt_rate * (1 - tax_rate) + (1 - debt_share) * equity_return


def construction_factor(spend: Sequence[float], rate: Numbers, tax_rate: Numbers) -> Numbers:
    """Overnight cost to cost with interest. ``spend`` is each year's share, in time order, paid mid-year."""
    compounded = np.polyval(spend, 1 + rate) * np.sqrt(1 + rate)
    factor: Numbers = sum(spend) + (1 - tax_rate) * (compounded - sum(spend))
    return factor


def present_value(flows: Sequence[float] | Array, rate: Numbers) -> Array:
    """Value now of ``flows`` at the ends of years 1, 2 and so on."""
    discount = 1 / (1 + rate)
    total = np.zeros(np.shape(discount))
    for flow in flows[::-1]:
        total += flow
        total *= discount
    return total


@dataclass(frozen=True)
class Financing:
    """The terms of a revenue requirement. Rates are nominal."""

    debt_share: Numbers
    debt_rate: Numbers
    equity_return: Numbers
    tax_rate: Numbers
    inflation: Numbers
    life_years: Numbers
    depreciation: tuple[float, ...]
    discount_at_wacc: bool = False
    normalized: bool = False
    tax_credit: Numbers = 0.0
    property_tax: Numbers = 0.0
    insurance: Numbers = 0.0
    spend: tuple[float, ...] = ()
    construction_rate: Numbers = 0.0

    @property
    def wacc(self) -> Numbers:
        """The nominal after-tax cost of capital."""
        return wacc(self.debt_share, self.debt_rate, self.equity_return, self.tax_rate)

    @property
    def discount_rate(self) -> Numbers:
        """The nominal rate at which the requirement is discounted and levelled."""
        return self.wacc if self.discount_at_wacc else self.equity_return

    @property
    def construction_factor(self) -> Numbers:
        """Capital in service per unit of the cost given."""
        return construction_factor(self.spend, self.construction_rate, self.tax_rate) if self.spend else 1.0

    @property
    def tax_balance(self) -> Array:
        """The share of the tax basis not yet deducted at the start of each year."""
        return np.cumsum(self.depreciation[::-1])[::-1]


class Requirement(NamedTuple):
    """The parts of the revenue requirement per unit of cost: yearly amounts, or their present values."""

    rate_base: Array
    book_depreciation: Array
    tax_depreciation: Array
    interest: Array
    equity_return: Array
    income_tax: Array
    property_tax_and_insurance: Array

    @property
    def total(self) -> Array:
        """The revenue required."""
        returns = self.interest + self.equity_return
        return self.book_depreciation + returns + self.income_tax + self.property_tax_and_insurance


def _requirement(
    terms: Financing, alive: Array, book: Array, deducted: Array, undeducted: Any
) -> Requirement:
    """Stauffer's requirement from four streams per unit invested.

    The streams are 1 in each year of the life, the opening book value, the tax depreciation and the
    opening tax balance. The result is linear in them, so their present values give its present value.
    """
    capital = terms.construction_factor
    invested = capital * (1 - terms.tax_credit)
    tax_basis = capital * (1 - terms.tax_credit / 2)
    straight = alive / terms.life_years
    rate_base, allowed = invested * book, tax_basis * deducted
    taxed_as = allowed
    if terms.normalized:
        rate_base = rate_base - terms.tax_rate * tax_basis * (book - undeducted)
        taxed_as = tax_basis * straight
    recovered = invested * straight
    equity = (1 - terms.debt_share) * terms.equity_return * rate_base
    return Requirement(
        rate_base=rate_base,
        book_depreciation=recovered,
        tax_depreciation=allowed,
        interest=terms.debt_share * terms.debt_rate * rate_base,
        equity_return=equity,
        income_tax=terms.tax_rate / (1 - terms.tax_rate) * (equity + recovered - taxed_as),
        property_tax_and_insurance=capital * (terms.property_tax + terms.insurance) * alive,
    )


def schedule(terms: Financing) -> Requirement:
    """The requirement in each year of one case, until both the life and the tax schedule have ended."""
    life = int(terms.life_years)
    years = np.arange(max(life, len(terms.depreciation)))
    padding = (0, len(years) - len(terms.depreciation))
    return _requirement(
        terms,
        alive=(years < life).astype(float),
        book=np.maximum(1 - years / life, 0),
        deducted=np.pad(terms.depreciation, padding),
        undeducted=np.pad(terms.tax_balance, padding),
    )


def _book_value_pv(rate: Numbers, years: Numbers, level: Array) -> Array:
    """Present value of the opening book values 1 - (t - 1) / N, by its series where i is near 0."""
    small = np.abs(rate * years) < 1e-4
    if not small.any():
        return np.asarray((1 - level / years) / rate)
    series = (years + 1) / 2 * (1 - rate * (years + 2) / 3 * (1 - rate * (years + 3) / 4))
    return np.where(small, series, (1 - level / years) / np.where(small, 1, rate))


class ChargeRates(NamedTuple):
    """Level yearly charges per unit of cost. ``real`` is in year-0 money and rises with inflation."""

    real: Array
    nominal: Array


def _charge_rates(terms: Financing) -> ChargeRates:
    rate, years = terms.discount_rate, terms.life_years
    level = annuity(rate, years)
    value = _requirement(
        terms,
        alive=level,
        book=_book_value_pv(rate, years, level),
        deducted=present_value(terms.depreciation, rate),
        undeducted=present_value(terms.tax_balance, rate) if terms.normalized else None,
    ).total
    return ChargeRates(value / annuity(real_rate(rate, terms.inflation), years), value / level)


def charge_rates(terms: Financing) -> ChargeRates:
    """The level real and nominal charges that have the present value of the revenue requirement."""
    values = {field.name: getattr(terms, field.name) for field in fields(terms)}
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    if not shape:
        return _charge_rates(terms)
    flat = {name: np.broadcast_to(array, shape).reshape(-1) for name, array in arrays.items()}
    rates = np.empty((2, int(np.prod(shape))))
    for start in range(0, rates.shape[1], _BLOCK):
        block = slice(start, start + _BLOCK)
        part: dict[str, Any] = {name: array[block] for name, array in flat.items()}
        rates[0, block], rates[1, block] = _charge_rates(replace(terms, **part))
    return ChargeRates(rates[0].reshape(shape), rates[1].reshape(shape))


def equity_flows(terms: Financing) -> Array:
    """Cash left for the owners each year: revenue less running costs, tax actually due, and debt service."""
    parts = schedule(terms)
    margin = parts.total - parts.property_tax_and_insurance - parts.interest
    repaid = -terms.debt_share * np.diff(parts.rate_base, append=0)
    return np.asarray(margin - terms.tax_rate * (margin - parts.tax_depreciation) - repaid)
