"""What every reader of matrix files returns."""

from dataclasses import dataclass

from exact_sbut.inputs.matrix import ExactMatrix


@dataclass(frozen=True)
class Found:
    """A matrix in a file, with the name and the labels that the file gives it, if any."""

    matrix: ExactMatrix
    name: str = ""
    labels: list[str] | None = None
    column_labels: list[str] | None = None
