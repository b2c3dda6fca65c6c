"""Run one job over many inputs: here, in local processes, on a Dask cluster or on any executor."""

from exact_sbut.batches.surveys import analyze_network_files, decompose_files
from exact_sbut.tasks.outcomes import Batch, Outcome
from exact_sbut.tasks.runner import run_batch

__all__ = ["Batch", "Outcome", "analyze_network_files", "decompose_files", "run_batch"]
