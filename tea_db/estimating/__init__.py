"""The use cases, and their request and result models."""
