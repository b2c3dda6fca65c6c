"""Families with parameters, whose blocks for general values are known by construction."""

from dataclasses import dataclass

import sympy
from hypothesis import strategies as st

from exact_sbut.strategies.arguments import size_range, whole

_SYMBOLS = sympy.symbols("a b c d")


@dataclass(frozen=True)
class PlantedFamily:
    """``block_sizes`` are ascending, and are those of ``decompose(matrices, generic=True)``.

    For one matrix, ``chains`` lists the eigenvalue and the length of each Jordan chain.
    """

    matrices: list[sympy.Matrix]
    block_sizes: tuple[int, ...]
    chains: tuple[tuple[sympy.Expr, int], ...] | None


def symbolic_families(
    *, min_size: int = 1, max_size: int = 5, count: int = 2, symbols: int = 2
) -> st.SearchStrategy[PlantedFamily]:
    """``count`` matrices in up to ``symbols`` symbols, hidden by a basis that depends on them.

    >>> from hypothesis import find
    >>> small = symbolic_families(count=1, max_size=2)
    >>> find(small, lambda case: len(case.chains) < len(case.block_sizes)).block_sizes
    (1, 1)
    """
    low, high = size_range(min_size, max_size)
    return _families(low, high, whole("count", count, 1, 8), _SYMBOLS[: whole("symbols", symbols, 1, 4)])


@st.composite
def _families(
    draw: st.DrawFn, low: int, high: int, count: int, symbols: tuple[sympy.Symbol, ...]
) -> PlantedFamily:
    symbol = st.sampled_from(symbols)
    # No linear polynomial in a symbol is zero or a square, which is all that the answers rest on.
    linear = st.builds(lambda x, k: x + k, symbol, st.integers(0, 2))
    entry = st.one_of(st.sampled_from([0, 1, -1]), symbol)
    size, parts, sizes, chains = draw(st.integers(low, high)), list[list[sympy.Matrix]](), list[int](), []
    while (room := size - sum(sizes)) > 0:
        degree = draw(st.integers(1, min(room, 2)))
        length, centre, square = draw(st.integers(1, min(room // degree, 3))), draw(linear), draw(linear)
        root = sympy.Matrix([[centre, square], [1, centre]] if degree == 2 else [[centre]])
        each, within = sympy.eye(length), sympy.eye(degree)
        shift = sympy.Matrix(length, length, lambda i, j: int(j == i + 1))
        first = sympy.kronecker_product(each, root) + sympy.kronecker_product(shift, within)
        # A nilpotent Jordan block and its opposite corner generate every matrix.
        corner = sympy.kronecker_product((shift.T ** (length - 1)) * draw(linear), within)
        parts.append([first, corner, *(first * draw(entry) for _ in range(count - 2))][:count])
        sizes += [length] * degree if count > 1 else [1] * (length * degree)
        chains += [(centre + sign * sympy.sqrt(square), length) for sign in ([-1, 1] if degree == 2 else [0])]
    matrices = [sympy.diag(*blocks) for blocks in zip(*parts)]
    owner = [at for at, part in enumerate(parts) for _ in range(part[0].rows)]
    cells = [(i, j) for i in range(size) for j in range(size) if i != j]
    for matrix in matrices if count > 1 else ():
        for i, j in (at for at in cells if owner[at[0]] < owner[at[1]]):
            matrix[i, j] = draw(st.one_of(st.just(0), entry))
    for i, j in draw(st.lists(st.sampled_from(cells), max_size=size + 1)) if cells else ():
        shear = sympy.eye(size)
        shear[i, j] = draw(entry)
        matrices = [(shear * matrix * (2 * sympy.eye(size) - shear)).expand() for matrix in matrices]
    return PlantedFamily(matrices, tuple(sorted(sizes)), tuple(chains) if count == 1 else None)
