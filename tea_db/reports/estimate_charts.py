"""Charts of an estimate."""

from itertools import pairwise

from tea_db.estimating.estimate_models import Estimate
from tea_db.reports.plotting import ACCENT, GREY, INK, SHADES, Chart, axis, chart, label
from tea_db.text import figure, money

_NAMES = {"level": "To the fit", "place": "Place effect", "vintage": "Cost drift"}


def waterfall(result: Estimate) -> Chart:
    """From the reference cost, through each step, to the estimate."""
    steps = [step for step in result.steps if step.kind != "annualization"]
    names = [
        step.label if step.kind == "adjustment" else _NAMES.get(step.kind, step.kind.capitalize())
        for step in steps
    ]
    positions = list(range(len(steps) + 1))
    trace = {
        "type": "waterfall",
        "x": positions,
        "y": [steps[0].cost, *(after.cost - before.cost for before, after in pairwise(steps)), 0],
        "measure": ["absolute", *["relative"] * (len(steps) - 1), "total"],
        "text": [
            money(steps[0].cost),
            *(f"× {figure(step.factor)}" for step in steps[1:]),
            money(result.cost),
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "hovertext": [*(label(step.label, 50) for step in steps), "The estimate"],
        "hoverinfo": "text",
        "increasing": {"marker": {"color": SHADES[1]}},
        "decreasing": {"marker": {"color": GREY}},
        "totals": {"marker": {"color": ACCENT}},
        "connector": {"line": {"color": INK, "width": 0.5}},
    }
    x = axis(
        tickvals=positions,
        ticktext=[*(label(name, 14) for name in names), "Estimate"],
        showgrid=False,
        zeroline=False,
    )
    return chart(
        [trace], x, axis("Running cost", exponentformat="B"), 290, margin={"t": 24, "r": 8, "b": 30, "l": 50}
    )
