"""The entry point for a WSGI server: ``gunicorn wsgi:app``. Everyone must sign in."""

from tea_db.app import create_app
from tea_db.serving.logs import to_standard_error

to_standard_error()
app = create_app()
