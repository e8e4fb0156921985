"""From a file to checked rows, written in one transaction."""
