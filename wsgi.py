"""The entry point for a WSGI server: ``gunicorn wsgi:app``."""

from tea_db.app import create_app

app = create_app()
