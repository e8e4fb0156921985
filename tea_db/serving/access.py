"""Who is asking, and whether they may. A view that names no role is for admins only."""

from flask import Flask, abort, current_app, flash, g, redirect, request, session, url_for
from flask.sessions import SecureCookieSessionInterface
from werkzeug import Response
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from tea_db.accounts import sign_in
from tea_db.serving.context import store, wants_json

_FORWARDED = ("HTTP_FORWARDED", "HTTP_X_FORWARDED_FOR", "HTTP_X_FORWARDED_HOST", "HTTP_X_REAL_IP")


class Cookies(SecureCookieSessionInterface):
    """A cookie set over HTTPS is never sent over HTTP."""

    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def _person() -> sign_in.Person | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return sign_in.by_token(store(), token.strip())
    return sign_in.by_session(store(), session["key"]) if "key" in session else None


def may(role: str) -> bool:
    """Whether the current user has a role. Without accounts, the one user has them all."""
    return not current_app.config["ACCOUNTS"] or ("person" in g and g.person.may(role))


def check_access() -> Response | None:
    """Refuse, or send to sign-in, anyone whose role is too low for the view."""
    if not current_app.config["ACCOUNTS"]:
        if any(header in request.environ for header in _FORWARDED):
            abort(
                403,
                "This service has no sign-in, so it does not answer through a proxy. Start it with --accounts.",
            )
        return None
    view = current_app.view_functions.get(request.endpoint or "")
    role = getattr(view, "role", "admin") if view else "viewer"
    if role == "anyone":
        return None
    if (person := _person()) is None:
        if wants_json():
            raise Unauthorized(
                "Send a valid token as Authorization: Bearer TOKEN.",
                www_authenticate=WWWAuthenticate("bearer"),
            )
        if request.method == "POST":
            flash("Your session had ended, so that was not saved. Sign in, then go back to what you typed.")
        wanted = (
            request.script_root + request.full_path.removesuffix("?") if request.method == "GET" else None
        )
        return redirect(url_for("accounts.sign_in", next=wanted))
    g.person = person
    if not person.may(role):
        abort(403, f"This needs the {role} role, and yours is {person.role}.")
    return None
