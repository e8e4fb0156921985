"""Regressions of cost on capacity, on plain arrays."""
