"""Regressions on plain arrays of normalized costs."""
