"""One record's page."""

from typing import Any

from flask import Blueprint, render_template, request

from tea_db.estimating import browse
from tea_db.estimating.conversions import EscalateRequest, escalate
from tea_db.reports.fit_charts import index_chart
from tea_db.serving.context import library, needs
from tea_db.web.forms import Form
from tea_db.web.tables import TABLE

bp = Blueprint("records", __name__)


def _index_panel(code: str, form: Form) -> dict[str, Any]:
    series = library().series(code)
    form.values["index"] = code
    result = (
        form.run(EscalateRequest, lambda asked: escalate(library(), asked))
        if "cost" in request.args
        else None
    )
    return {"series": series, "chart": index_chart(series), "escalation": result}


@bp.get(f"/{TABLE}/<int:record_id>")
@needs("viewer")
def show(table: str, record_id: int) -> tuple[str, int]:
    row, form = browse.record(library(), table, record_id), Form(request.args)
    panel = _index_panel(row["code"], form) if table == "indices" and not row["retired"] else {}
    return render_template("record.html", table=table, row=row, form=form, **panel), form.status
