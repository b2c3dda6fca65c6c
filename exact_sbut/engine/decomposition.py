"""The result of `decompose`."""

from collections.abc import Mapping
from typing import Any, Self

from exact_sbut.checker.shapes import Certificate
from exact_sbut.results import storage
from exact_sbut.results.checked import CheckedForm
from exact_sbut.results.summary import summary


class Decomposition(CheckedForm):
    """A basis T that makes matrices block upper triangular, and what is proved of it.

    The form is always checked exactly. ``finest``, ``minimal_dependencies`` and ``minimal_links`` are True
    when proved and otherwise None, with the reason in ``notes``. Get one from `decompose` or `from_dict`.

    >>> import exact_sbut as sbut
    >>> d = sbut.decompose([[[0, 2], [1, 0]]])
    >>> d.block_sizes, d.transformed[0].tolist()
    ((1, 1), [[-sqrt(2), 0], [0, sqrt(2)]])
    >>> sbut.Decomposition.from_dict(d.to_dict()) == d
    True
    """

    def certificate(self) -> Certificate:
        """JSON data that `check_certificate` confirms with no search."""
        return storage.certificate(self)

    def to_dict(self) -> dict[str, Any]:
        """The result as exact, versioned JSON data, with its certificate."""
        return storage.to_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The result that `to_dict` saved. Its certificate is checked, so what it calls proved still is.

        Raises InputError if this is not a saved result, and CertificateError if it has been altered.
        """
        return storage.from_dict(cls, data)

    def __repr__(self) -> str:
        return summary(self)

    def _repr_latex_(self) -> str | None:
        from exact_sbut.results.latex import notebook_math

        return notebook_math(self)
