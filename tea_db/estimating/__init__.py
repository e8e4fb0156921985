"""The use cases, with their request and result models."""
