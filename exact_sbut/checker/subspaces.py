"""Rational subspaces by number, so that each operation on them is done once. Number 0 is a zero space."""

from functools import cache

from flint import fmpq_mat, fmpz_mat

from exact_sbut.checker import budget


class Subspaces:
    def __init__(self) -> None:
        self.rows, self.dimension = [fmpz_mat(0, 0)], [0]
        self._numbers: dict[tuple[int, str], int] = {}
        self._maps: list[list[fmpz_mat]] = []
        self.plus, self.perp, self.meet = cache(self._plus), cache(self._perp), cache(self._meet)
        self.image = cache(self._image)

    def span(self, rows: fmpz_mat) -> int:
        budget.arithmetic(rows.nrows() * rows.ncols() * (1 + rows.ncols() / 16), [rows], rows.ncols())
        reduced, rank = fmpq_mat(rows).rref()
        entries = reduced.numer_denom()[0].entries()[: rank * rows.ncols()]
        if rank and (key := (rank, str(entries))) not in self._numbers:
            self._numbers[key] = len(self.rows)
            self.rows.append(fmpz_mat(rank, rows.ncols(), entries))
            self.dimension.append(rank)
        return self._numbers[key] if rank else 0

    def kernel(self, matrix: fmpz_mat) -> int:
        return self.span(budget.dear(matrix).nullspace()[0].transpose())

    def add_maps(self, maps: list[fmpz_mat]) -> int:
        """Number some matrices, which act on rows."""
        self._maps.append(maps)
        return len(self._maps) - 1

    def _image(self, maps: int, a: int) -> int:
        return a and self.span(
            fmpz_mat([row for x in self._maps[maps] for row in (self.rows[a] * x).tolist()])
        )

    def _plus(self, a: int, b: int) -> int:
        return self.span(fmpz_mat(self.rows[a].tolist() + self.rows[b].tolist())) if a and b else a or b

    def _perp(self, a: int) -> int:
        """The vectors that a nonzero subspace annihilates."""
        return self.kernel(self.rows[a])

    def _meet(self, a: int, b: int) -> int:
        if not a or not b or self.plus(a, b) in (a, b):
            return a and b and (b if self.plus(a, b) == a else a)
        return self.perp(self.plus(self.perp(a), self.perp(b)))
