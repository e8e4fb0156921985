"""People, their roles, passwords and API tokens."""
