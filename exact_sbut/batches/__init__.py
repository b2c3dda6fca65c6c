"""Run one job over many inputs: here, in local processes, on a Dask cluster or on any executor."""

from exact_sbut.batches.outcomes import Batch, Outcome
from exact_sbut.batches.runner import run_batch

__all__ = ["Batch", "Outcome", "run_batch"]
