"""A technology's workbench: its plants, its fit and its published exponents."""

from flask import Blueprint, abort, render_template, request

from tea_db.errors import quoted
from tea_db.estimating.browse import plant_counts
from tea_db.estimating.exponents import published
from tea_db.estimating.fit import fit
from tea_db.estimating.fit_models import FitRequest
from tea_db.reports import fit_charts
from tea_db.serving.context import library, needs
from tea_db.web.forms import Form

bp = Blueprint("technology", __name__)


def _form(slug: str) -> Form:
    return Form({**request.args.to_dict(), "technology": slug})


@bp.get("/technologies/<slug>")
@needs("viewer")
def workbench(slug: str) -> tuple[str, int]:
    technology = library().technologies.get(slug) or abort(404, f"There is no technology {quoted(slug)}.")
    form, plants = _form(technology.slug), plant_counts(library()).get(technology.id, 0)
    result = form.run(FitRequest, lambda asked: fit(library(), asked)) if plants else None
    page = render_template(
        "technology.html",
        technology=technology,
        plants=plants,
        form=form,
        fit=result,
        known=published(library(), technology, technology.capacity_unit),
        charts=fit_charts,
    )
    return page, form.status if request.args else 200
