"""Cost data, its sources and its history."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "import_batches",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("added", sa.Integer(), nullable=False),
        sa.Column("updated", sa.Integer(), nullable=False),
        sa.Column("undone_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_import_batches")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "import_mappings",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("options", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("kind", "name", name=op.f("pk_import_mappings")),
    )
    settings = op.create_table(
        "settings",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_settings")),
    )
    op.create_table(
        "sources",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("citation", sa.Text(), nullable=False),
        sa.Column("via", sa.Text(), nullable=True),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.CheckConstraint("citation <> ''", name=op.f("ck_sources_citation")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sources")),
        sa.UniqueConstraint("digest", name=op.f("uq_sources_digest")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "starter_keys",
        sa.Column("key", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_starter_keys")),
    )
    op.create_table(
        "changes",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("record_id", sa.Integer(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("before", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("after", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batches.id"], name=op.f("fk_changes_batch_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_changes")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_changes_batch_id", "changes", ["batch_id"])
    op.create_index("ix_changes_table_name_record_id", "changes", ["table_name", "record_id"])

    op.create_table(
        "cost_indices",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("recipe", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="1", nullable=False),
        sa.Column("retired", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint("code <> ''", name=op.f("ck_cost_indices_code")),
        sa.CheckConstraint("length(currency) = 3", name=op.f("ck_cost_indices_currency")),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batches.id"], name=op.f("fk_cost_indices_batch_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_cost_indices")),
        sa.UniqueConstraint("code", name=op.f("uq_cost_indices_code")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_cost_indices_batch_id", "cost_indices", ["batch_id"])

    op.create_table(
        "exchange_rates",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("per_usd", sa.Double(), nullable=False),
        sa.Column("source_id", sa.Integer(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="1", nullable=False),
        sa.Column("retired", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint("length(currency) = 3", name=op.f("ck_exchange_rates_currency")),
        sa.CheckConstraint("per_usd > 0 AND per_usd < 1e300", name=op.f("ck_exchange_rates_per_usd")),
        sa.CheckConstraint("year BETWEEN 1800 AND 2200", name=op.f("ck_exchange_rates_year")),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batches.id"], name=op.f("fk_exchange_rates_batch_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_exchange_rates_source_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_exchange_rates")),
        sa.UniqueConstraint("currency", "year", name=op.f("uq_exchange_rates_currency_year")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_exchange_rates_batch_id", "exchange_rates", ["batch_id"])

    op.create_table(
        "location_factors",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("set_name", sa.Text(), nullable=False),
        sa.Column("location", sa.Text(), nullable=False),
        sa.Column("factor", sa.Double(), nullable=False),
        sa.Column("base_location", sa.Text(), nullable=False),
        sa.Column("covers", sa.Text(), nullable=True),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("source_id", sa.Integer(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="1", nullable=False),
        sa.Column("retired", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint("factor > 0 AND factor < 1e300", name=op.f("ck_location_factors_factor")),
        sa.CheckConstraint("year BETWEEN 1800 AND 2200", name=op.f("ck_location_factors_year")),
        sa.ForeignKeyConstraint(
            ["batch_id"], ["import_batches.id"], name=op.f("fk_location_factors_batch_id")
        ),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_location_factors_source_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_location_factors")),
        sa.UniqueConstraint("set_name", "location", name=op.f("uq_location_factors_set_name_location")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_location_factors_batch_id", "location_factors", ["batch_id"])

    op.create_table(
        "index_values",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("index_id", sa.Integer(), nullable=False),
        sa.Column("period", sa.Text(), nullable=False),
        sa.Column("value", sa.Double(), nullable=False),
        sa.Column("source_id", sa.Integer(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="1", nullable=False),
        sa.Column("retired", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint(
            "period LIKE '____' OR period LIKE '____-__'", name=op.f("ck_index_values_period")
        ),
        sa.CheckConstraint("value > 0 AND value < 1e300", name=op.f("ck_index_values_value")),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batches.id"], name=op.f("fk_index_values_batch_id")),
        sa.ForeignKeyConstraint(["index_id"], ["cost_indices.id"], name=op.f("fk_index_values_index_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_index_values_source_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_index_values")),
        sa.UniqueConstraint("index_id", "period", name=op.f("uq_index_values_index_id_period")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_index_values_batch_id", "index_values", ["batch_id"])

    op.create_table(
        "technologies",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("level", sa.Text(), server_default="plant", nullable=False),
        sa.Column("capacity_unit", sa.Text(), nullable=True),
        sa.Column("default_index_id", sa.Integer(), nullable=True),
        sa.Column("location_set", sa.Text(), nullable=True),
        sa.Column("related_id", sa.Integer(), nullable=True),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="1", nullable=False),
        sa.Column("retired", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint("level = 'plant' OR level = 'equipment'", name=op.f("ck_technologies_level")),
        sa.CheckConstraint("slug <> ''", name=op.f("ck_technologies_slug")),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batches.id"], name=op.f("fk_technologies_batch_id")),
        sa.ForeignKeyConstraint(
            ["default_index_id"], ["cost_indices.id"], name=op.f("fk_technologies_default_index_id")
        ),
        sa.ForeignKeyConstraint(["related_id"], ["technologies.id"], name=op.f("fk_technologies_related_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_technologies")),
        sa.UniqueConstraint("slug", name=op.f("uq_technologies_slug")),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_technologies_batch_id", "technologies", ["batch_id"])

    op.create_table(
        "plants",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("technology_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("capacity", sa.Double(), nullable=False),
        sa.Column("capacity_unit", sa.Text(), nullable=False),
        sa.Column("cost", sa.Double(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("cost_year", sa.Integer(), nullable=False),
        sa.Column("scope", sa.Text(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=True),
        sa.Column("location", sa.Text(), nullable=True),
        sa.Column("excluded", sa.Text(), nullable=True),
        sa.Column("starter", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("source_id", sa.Integer(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="1", nullable=False),
        sa.Column("retired", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint(
            "basis = 'actual' OR basis = 'quote' OR basis = 'study'", name=op.f("ck_plants_basis")
        ),
        sa.CheckConstraint("capacity_unit <> ''", name=op.f("ck_plants_capacity_unit")),
        sa.CheckConstraint("name <> ''", name=op.f("ck_plants_name")),
        sa.CheckConstraint(
            "scope = 'equipment' OR scope = 'installed' OR scope = 'epc' "
            "OR scope = 'overnight' OR scope = 'total'",
            name=op.f("ck_plants_scope"),
        ),
        sa.CheckConstraint("capacity > 0 AND capacity < 1e300", name=op.f("ck_plants_capacity")),
        sa.CheckConstraint("cost > 0 AND cost < 1e300", name=op.f("ck_plants_cost")),
        sa.CheckConstraint("cost_year BETWEEN 1800 AND 2200", name=op.f("ck_plants_cost_year")),
        sa.CheckConstraint("length(currency) = 3", name=op.f("ck_plants_currency")),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batches.id"], name=op.f("fk_plants_batch_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_plants_source_id")),
        sa.ForeignKeyConstraint(["technology_id"], ["technologies.id"], name=op.f("fk_plants_technology_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_plants")),
        sa.UniqueConstraint(
            "technology_id",
            "name",
            "cost_year",
            "scope",
            name=op.f("uq_plants_technology_id_name_cost_year_scope"),
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_plants_batch_id", "plants", ["batch_id"])

    op.create_table(
        "scale_factors",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("technology_id", sa.Integer(), nullable=False),
        sa.Column("exponent", sa.Double(), nullable=False),
        sa.Column("size_min", sa.Double(), nullable=True),
        sa.Column("size_max", sa.Double(), nullable=True),
        sa.Column("capacity_unit", sa.Text(), nullable=True),
        sa.Column("capacity_measure", sa.Text(), nullable=True),
        sa.Column("fit", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("source_id", sa.Integer(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("version", sa.Integer(), server_default="1", nullable=False),
        sa.Column("retired", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.CheckConstraint("exponent > 0 AND exponent <= 3", name=op.f("ck_scale_factors_exponent")),
        sa.CheckConstraint("size_max > 0 AND size_max < 1e300", name=op.f("ck_scale_factors_size_max")),
        sa.CheckConstraint("size_min <= size_max", name=op.f("ck_scale_factors_size_order")),
        sa.CheckConstraint("size_min > 0 AND size_min < 1e300", name=op.f("ck_scale_factors_size_min")),
        sa.ForeignKeyConstraint(["batch_id"], ["import_batches.id"], name=op.f("fk_scale_factors_batch_id")),
        sa.ForeignKeyConstraint(["source_id"], ["sources.id"], name=op.f("fk_scale_factors_source_id")),
        sa.ForeignKeyConstraint(
            ["technology_id"], ["technologies.id"], name=op.f("fk_scale_factors_technology_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_scale_factors")),
        sa.UniqueConstraint(
            "technology_id",
            "source_id",
            "size_min",
            "size_max",
            name=op.f("uq_scale_factors_technology_id_source_id_size_min_size_max"),
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_scale_factors_batch_id", "scale_factors", ["batch_id"])

    op.create_table(
        "technology_aliases",
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("technology_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["technology_id"],
            ["technologies.id"],
            name=op.f("fk_technology_aliases_technology_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("slug", name=op.f("pk_technology_aliases")),
    )
    op.create_index("ix_technology_aliases_technology_id", "technology_aliases", ["technology_id"])
    op.bulk_insert(
        settings, [{"name": name, "value": secrets.token_hex(32)} for name in ("revision", "secret_key")]
    )
