"""Changing single records by hand, with a log of who changed what."""
