"""The application factory: the API and the pages over one store."""

import logging

from flask import Flask, Response, jsonify, make_response, render_template
from flask_wtf import CSRFProtect
from werkzeug.exceptions import HTTPException

from tea_db import api, web
from tea_db.errors import StoreError, TeaDbError
from tea_db.estimating.library import Libraries
from tea_db.scripting import open_store
from tea_db.serving import guards
from tea_db.serving.context import needs, store, wants_json
from tea_db.store.database import Store
from tea_db.store.settings import setting

log = logging.getLogger("tea_db")


def _fail(error: Exception) -> Response:
    """Any error as JSON or as a page, never as a traceback."""
    detail: dict[str, list[str]] = {}
    headers = []
    if isinstance(error, StoreError):
        log.error("%s", error.message)
        status, message = (
            error.status,
            "The database cannot be reached. Nothing was changed; try again shortly.",
        )
    elif isinstance(error, TeaDbError):
        status, message, detail = error.status, error.message, error.detail
    elif isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or error.name
        headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
    else:
        log.error("Unexpected error", exc_info=error)
        status, message = 500, "Something went wrong in tea-db. The server's log has the details."
    if wants_json():
        return make_response(jsonify(message=message, detail=detail), status, headers)
    return make_response(render_template("error.html", status=status, message=message), status, headers)


@needs("anyone")
def healthz() -> dict[str, str]:
    """Answers 200 while the database does."""
    store().revision()
    return {"status": "ok"}


def create_app(database: Store | None = None, hosts: tuple[str, ...] = ()) -> Flask:
    """``hosts`` are the names to answer to, besides this machine's own."""
    database = database or open_store()
    app = Flask("tea_db", static_folder=None)
    app.extensions["tea_db"] = Libraries(database)
    with database.read() as session:
        app.secret_key = setting(session, "secret_key")
    app.config.update(
        ALLOWED_HOSTS=hosts,
        SESSION_COOKIE_NAME="tea_db_session",
        SESSION_COOKIE_SAMESITE="Lax",
        WTF_CSRF_TIME_LIMIT=None,
    )
    for check in (guards.check_host, guards.check_origin, guards.check_size):
        app.before_request(check)
    CSRFProtect(app).exempt(
        api.bp
    )  # Browsers cannot send JSON across sites, and check_origin refuses the rest.
    app.after_request(guards.add_headers)
    app.register_error_handler(Exception, _fail)
    app.add_url_rule("/healthz", view_func=healthz)
    app.register_blueprint(api.bp)
    web.register(app)
    return app
