"""tea-db."""
