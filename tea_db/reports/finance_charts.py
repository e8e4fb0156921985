"""Charts of capital charges and levelized costs."""

from tea_db.estimating.charges import CapitalCharge
from tea_db.reports.plotting import ACCENT, INK, SHADES, Chart, axis, chart, line


def requirement_chart(charge: CapitalCharge) -> Chart:
    """The revenue requirement in each year, against the two level charges with its present value."""
    years = [float(row.year) for row in charge.schedule]
    needed = [row.revenue_requirement for row in charge.schedule]
    traces = [
        {
            "type": "bar",
            "name": "Revenue requirement",
            "x": years,
            "y": needed,
            "marker": {"color": SHADES[2]},
        },
        line("Nominal charge", years, [row.nominal_charge or 0 for row in charge.schedule], INK, "dash"),
        line(
            "Real charge, rising with inflation",
            years,
            [row.real_charge or 0 for row in charge.schedule],
            ACCENT,
        ),
    ]
    return chart(
        traces, axis("Year"), axis("Share of the capital", tickformat=".0%", hoverformat=".2%"), hovermode="x"
    )
