"""Exact simultaneous block upper triangularization."""
