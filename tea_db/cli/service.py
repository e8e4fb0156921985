"""Commands that set up and run the service."""

import json

import click

from tea_db.cli.common import json_option, opened


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
def serve(host: str, port: int) -> None:
    """Run the web pages and the API."""
    from waitress import create_server

    from tea_db.app import create_app

    app = create_app(opened())
    try:
        server = create_server(app, host=host, port=port, threads=8, ident="tea-db")
    except (OSError, ValueError) as error:
        raise click.ClickException(f"Cannot listen on {host}:{port} ({error}). Try another --port.") from None
    port = server.effective_listen[0][1] if hasattr(server, "effective_listen") else server.effective_port
    click.echo(f"tea-db is at http://{f'[{host}]' if ':' in host else host}:{port}/ (Ctrl+C stops it)")
    server.run()


@click.command()
@click.option(
    "--empty", is_flag=True, help="No starter plants or scale factors; indices and rates still load."
)
@click.option(
    "--hide-starter/--show-starter", default=None, help="Leave the starter plants out of everything, or not."
)
@json_option
def init(empty: bool, hide_starter: bool | None, as_json: bool) -> None:
    """Create the store and load the starter library. It never deletes anything."""
    from tea_db.estimating.browse import Filters, page
    from tea_db.estimating.library import Libraries
    from tea_db.store import settings
    from tea_db.store.listings import LISTINGS

    store = opened(empty if empty or hide_starter is None else None)
    if hide_starter is not None:
        settings.hide_starter(store, hide_starter)
    library = Libraries(store).current()
    totals = {table: page(library, table, Filters(limit=1))[1] for table in LISTINGS}
    listed = ", ".join(f"{total:,} {LISTINGS[table].title.lower()}" for table, total in totals.items())
    click.echo(json.dumps(totals) if as_json else f"The store at {store.url} holds {listed}.")


COMMANDS = [serve, init]
