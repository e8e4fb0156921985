"""Other publishers' files. Expected values are read from each file by other means."""

import csv

import numpy as np
import openpyxl
import pytest

from tea_db.errors import InputError
from tests.importing.loading import load, stored, values


@pytest.fixture
def file(outside):
    return lambda start: next(outside.glob(f"{start}*"))


def records(path, **options):
    with path.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text, **options))


def test_the_parabolic_troughs_fit_the_known_exponent(empty, file):
    data = file("csp-guru").read_bytes()
    with pytest.raises(InputError, match="cost: Several columns"):
        load(empty, data)
    report = load(empty, data, map={"cost": "Total_cost_million_USD2020"}, skip_bad_rows=True)
    assert (report.added, report.rejected) == (97, 57)
    troughs = stored(empty, technology="parabolic trough")
    assert len(troughs) == 70 and {(plant["currency"], plant["cost_year"]) for plant in troughs} == {
        ("USD", 2020)
    }
    sizes, costs = (np.log([plant[name] for plant in troughs]) for name in ("capacity", "cost"))
    assert np.polyfit(sizes, costs, 1)[0] == pytest.approx(0.9223, abs=5e-5)


def test_original_csp_costs_keep_their_currencies(scratch, file):
    column = "Total_cost_million_currency_non_deflated_CSP"
    load(scratch, file("csp-guru").read_bytes(), map={"cost": column}, skip_bad_rows=True)
    plants = {plant["name"]: plant for plant in stored(scratch)}
    row = next(row for row in records(file("csp-guru")) if row["Cost_currency"] == "RMB" and row[column])
    plant = plants[row["Power_station"].strip()]
    assert (plant["currency"], plant["cost"]) == ("CNY", pytest.approx(float(row[column]) * 1e6))


def test_ferc_plants_repeat_until_a_report_year_is_chosen(scratch, file):
    data = file("ferc1").read_bytes()
    options = {
        "map": {"cost_year": "yr_constructed"},
        "set": {"technology": "wind", "capacity_unit": "MW", "currency": "USD"},
    }
    messages = " ".join(problem.message for problem in load(scratch, data, **options).problems)
    assert "is also in row" in messages and "more than 0" in messages
    load(scratch, data, where={"report_year": "2015"}, skip_bad_rows=True, **options)
    rows = [row for row in records(file("ferc1")) if row["report_year"] == "2015"]
    loaded = {(plant["capacity"], plant["cost"]) for plant in stored(scratch)}
    assert len(loaded) > len(rows) / 2
    assert loaded <= {(float(row["capacity_rating"] or 0), float(row["plant_cost"] or 0)) for row in rows}


def test_smr_costs_need_a_year_and_are_per_megawatt(scratch, file):
    data, known = file("smr").read_bytes(), {"capacity_unit": "MW", "currency": "USD", "cost_per": "MW"}
    with pytest.raises(InputError, match="no cost year"):
        load(scratch, data, set=known)
    load(scratch, data, set=known | {"cost_year": "2020"})
    expected = [
        float(row["investment"]) * float(row["plant_capacity"]) for row in records(file("smr"), delimiter=";")
    ]
    assert [plant["cost"] for plant in stored(scratch)] == pytest.approx(expected)


def test_the_world_bank_projects_all_load_with_country_codes(scratch, file):
    assert load(scratch, file("backtest").read_bytes()).added == 490
    plants = stored(scratch)
    assert [plant["cost"] for plant in plants] == [float(row["cost"]) for row in records(file("backtest"))]
    assert {len(plant["location"]) for plant in plants} == {2}


@pytest.mark.parametrize(
    ("start", "kind", "reason"),
    [("nrcan", "plants", "no capacity column"), ("eurostat", "indices", "per-cent changes")],
)
def test_unsuitable_files_are_refused_with_the_reason(scratch, file, start, kind, reason):
    with pytest.raises(InputError, match=reason):
        load(scratch, file(start).read_bytes(), kind)


def test_a_fred_series(scratch, file):
    load(scratch, file("fred").read_bytes(), "indices")
    assert values(scratch, "ppiaco") == {
        row["observation_date"][:7]: float(row["PPIACO"]) for row in records(file("fred"))
    }


@pytest.mark.filterwarnings("ignore:Workbook contains no default style")
def test_a_bls_grid(scratch, file):
    load(scratch, file("bls_Series").read_bytes(), "indices")
    rows = list(openpyxl.load_workbook(file("bls_Series")).active.values)[12:]
    expected = {f"{row[0]:.0f}-{month:02}": row[month] for row in rows for month in range(1, 13)}
    assert values(scratch, "cusr0000sa0") == expected


def test_a_bls_flat_file(scratch, file):
    assert load(scratch, file("bls_cu").read_bytes(), "indices").problems == []
    endings = {"M13": "", "S03": ""} | {f"M{month:02}": f"-{month:02}" for month in range(1, 13)}
    expected = {
        (row["series_id"].strip().lower(), row["year"] + endings[row["period"]]): float(row["value"])
        for row in records(file("bls_cu"), delimiter="\t")
        if row["period"] in endings
    }
    assert {(row["index"], row["period"]): row["value"] for row in stored(scratch, "indices")} == expected


def test_world_bank_rates_become_rates_by_currency(scratch, file):
    assert load(scratch, file("worldbank").read_bytes(), "exchange-rates").problems == []
    rates = {(row["currency"], row["year"]): row["per_usd"] for row in stored(scratch, "exchange-rates")}
    rows = {
        row["Country Code"]: row
        for row in csv.DictReader(file("worldbank").read_text("utf-8").splitlines()[4:])
    }
    for currency, country in {"EUR": "EMU", "INR": "IND", "KRW": "KOR", "XOF": "SEN", "ZAR": "ZAF"}.items():
        assert rates[currency, 2000] == pytest.approx(float(rows[country]["2000"]))
    assert ("EUR", 1998) not in rates
