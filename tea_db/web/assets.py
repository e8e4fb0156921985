"""Styles and scripts, ours and those of installed packages, and the API's own page."""

from pathlib import Path

from flask import Blueprint, Response, render_template, send_file, send_from_directory

from tea_db.resources import package_folder
from tea_db.serving.context import needs

bp = Blueprint("assets", __name__, template_folder="templates")
_PACKAGED = {
    "plotly.min.js": ("plotly", "package_data"),
    "swagger-ui-bundle.js": ("flask_swagger_ui", "dist"),
    "swagger-ui.css": ("flask_swagger_ui", "dist"),
}


@bp.get("/static/<name>")
@needs("anyone")
def static(name: str) -> Response:
    if name in _PACKAGED:
        package, folder = _PACKAGED[name]
        return send_file(package_folder(package) / folder / name, max_age=3600)
    return send_from_directory(Path(__file__).with_name("static"), name)


@bp.get("/docs")
@needs("viewer")
def api_docs() -> str:
    return render_template("api.html")
