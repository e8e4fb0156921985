"""Charts and downloads."""
