import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tea_db.calc import capital, depreciation
from tea_db.calc.escalation import IndexSeries
from tea_db.calc.scaling import Curve, scale_cost
from tea_db.calc.units import conversion
from tea_db.errors import InputError

sizes = st.floats(0.01, 1e6)


def test_baumanns_worked_example():
    assert scale_cost(580e6 * 1.76 / 1.56, 620, 1240, 0.82) == approx(1_155_209_255, abs=0.5)


@pytest.mark.parametrize(
    ("rate", "years", "expected"),
    [
        (0.10, 20, 0.117460),
        (0.12, 20, 0.133879),
        (0.088, 10, 0.154451),
        (0.088, 25, 0.100161),
        (0.088, 50, 0.089317),
        (0, 20, 0.05),
        (1e-15, 20, 0.05),
    ],
)
def test_capital_recovery_factor(rate, years, expected):
    assert capital.crf(rate, years) == approx(expected, abs=5e-7)


def test_wacc_without_tax():
    assert capital.wacc(0.7, 0.07, 0.13, 0) == approx(0.088)


@given(sizes, sizes, sizes)
def test_scaling_through_bands_does_not_depend_on_the_route(a, b, c):
    curve = Curve((0.6, 0.9, 0.75), (10, 500))
    assert curve.factor(a, b) * curve.factor(b, c) == approx(curve.factor(a, c))


def test_each_band_scales_at_its_own_exponent():
    assert Curve((0.5, 1.0), (100,)).factor(25, 300) == approx(2 * 3)


@pytest.mark.parametrize("years", depreciation.MACRS)
def test_macrs_follows_from_declining_balance_with_a_half_year(years):
    rate = (2 if years < 15 else 1.5) / years
    derived = [rate / 2]
    for left in np.arange(years - 0.5, 0, -1):
        derived.append((1 - sum(derived)) * min(1, max(rate, 1 / left)))
    assert depreciation.macrs(years) == approx(derived, abs=1.1e-4)
    assert sum(depreciation.macrs(years)) == approx(1)


def test_declining_balance_switches_to_straight_line():
    assert depreciation.declining_balance(5) == approx((0.4, 0.24, 0.144, 0.108, 0.108))
    assert depreciation.with_bonus((0.5, 0.5), 0.6) == approx((0.8, 0.2))


@pytest.mark.parametrize(
    ("unit", "to_unit", "factor"),
    [
        ("kW", "MW", 1e-3),
        ("MW", "MWth", 1),
        ("GW", "MWe", 1e3),
        ("t/d", "kt/yr", 0.365),
        ("mtpa", "tpd", 1e6 / 365),
        ("bbl/d", "gal/d", 42),
        ("m³/day", "m3/h", 1 / 24),
        ("ft^2.5", "ft^2.5", 1),
    ],
)
def test_units_convert_within_one_meaning(unit, to_unit, factor):
    assert conversion(unit, to_unit) == approx(factor)


@pytest.mark.parametrize(
    ("unit", "to_unit"),
    [
        ("MWth", "MWe"),
        ("MWh", "MW"),
        ("m3", "MWh"),
        ("ft^2.5", "ft2"),
        ("t/d CO2", "t/d O2"),
        ("ton/d", "t/d"),
    ],
)
def test_other_units_are_refused_naming_both(unit, to_unit):
    with pytest.raises(InputError) as refusal:
        conversion(unit, to_unit)
    assert unit in refusal.value.message and to_unit in refusal.value.message


SERIES = IndexSeries("test", {"2015": 556.8, "2018": 603.1, "2020": 596.2, "2022": 816.0})


@pytest.mark.parametrize("period", ["2019", "2025", "2010"])
def test_a_period_that_the_index_lacks_is_an_error_naming_the_coverage(period):
    with pytest.raises(InputError, match="2015, 2018, 2020, 2022"):
        SERIES.read(period)


def test_projection_and_interpolation_are_opt_in_and_say_so():
    projected, between = SERIES.read("2025", future_escalation=0.03), SERIES.read("2019", interpolate=True)
    assert (projected.value, projected.code) == (approx(816 * 1.03**3), "index_projected")
    assert (between.value, between.code) == (approx((603.1 * 596.2) ** 0.5), "index_interpolated")


def test_a_year_averaged_from_months_names_the_missing_ones():
    series = IndexSeries("m", {"2023": 90, **{f"2024-{month:02}": 100 + month for month in range(1, 12)}})
    assert series.read("2024").value == approx(106)
    assert "2024-12" in series.read("2024").note
    assert series.latest_year == 2023
