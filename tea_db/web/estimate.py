"""The home page: one question, and its answer."""

from flask import Blueprint, render_template, request

from tea_db.errors import InputError
from tea_db.estimating.estimate import estimate
from tea_db.estimating.estimate_models import EstimateRequest
from tea_db.reports import estimate_charts
from tea_db.serving.context import library, needs
from tea_db.web.forms import Form

bp = Blueprint("estimate", __name__)


_OPENING_FINANCE = {"finance.method": "crf", "finance.rate": "8", "finance.life_years": "30"}


def _filled_in(form: Form) -> Form:
    """A new form opens with an annual charge, and a blank unit is the technology's own."""
    if "capacity" not in request.args:
        form.values = _OPENING_FINANCE | form.values
    if form["technology"] and not form["capacity_unit"]:
        try:
            if unit := library().technologies.find(form["technology"]).capacity_unit:
                form.values["capacity_unit"] = unit
        except InputError as error:
            form.blame(error)
    return form


@bp.get("/estimate")
@bp.get("/")
@needs("viewer")
def home() -> tuple[str, int]:
    form = _filled_in(Form(request.args))
    result = (
        form.run(EstimateRequest, lambda asked: estimate(library(), asked))
        if "capacity" in request.args
        else None
    )
    return render_template("estimate.html", form=form, result=result, charts=estimate_charts), form.status
