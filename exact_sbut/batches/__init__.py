"""Run one job over many inputs: here, in local processes, on a Dask cluster or on any executor."""

from exact_sbut.batches.outcomes import Batch, Outcome
from exact_sbut.batches.runner import run_batch
from exact_sbut.batches.surveys import analyze_network_files, decompose_files

__all__ = ["Batch", "Outcome", "analyze_network_files", "decompose_files", "run_batch"]
