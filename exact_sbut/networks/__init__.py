"""Clusters of a network, and the split of its perturbations into parallel and transverse blocks."""
