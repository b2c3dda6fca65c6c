"""Stability of cluster synchronization."""
