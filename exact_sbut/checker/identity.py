"""The form is what it says: T is invertible, B·T = T·F for every matrix, and F is block upper triangular."""

from collections import Counter, defaultdict
from functools import lru_cache

from flint import fmpq, fmpq_mat, fmpq_poly, nmod

from exact_sbut.checker import budget
from exact_sbut.checker.form import Form, Sparse, dense, over_rationals
from exact_sbut.checker.roots import is_irreducible
from exact_sbut.checker.rules import modulo, require
from exact_sbut.checker.sparse import Echelon, by_column

# Dense products go by bands of columns, which need fewer rows and smaller denominators than the whole.
BANDS = 6
MIN_BAND = 100


def check_form(form: Form, p: int) -> None:
    """The prime p is one modulo which C is invertible."""
    _check_numbers(form)
    width = form.size * len(form.base)
    basis = over_rationals(form.basis, form.base)
    require(is_invertible(basis, width, p), "T is not shown to be invertible")
    # BC = CG, by dense products or by sparse ones. The choice changes only the time taken.
    if len(basis) * 50 > width**2 and len(form.matrices) * width**2 < 50 * sum(map(len, form.matrices)):
        _check_by_bands(form, basis, width)
    else:
        rows, every = by_column({(j, i): x for (i, j), x in form.basis.items()}), by_column(basis)
        for k, (matrix, moved) in enumerate(zip(form.matrices, form.forms)):
            difference: Sparse = defaultdict(fmpq)
            budget.arithmetic((len(matrix) + len(moved)) * len(basis) / max(form.size, 1))
            for (i, m), x in over_rationals(matrix, form.base).items():
                for j, y in rows.get(m, {}).items():
                    difference[i, j] += x * y
            for (m, j), y in moved.items():
                for i, x in every[m].items():
                    difference[i, j] -= x * y
            require(not any(difference.values()), f"form {k} is not T⁻¹BT")
    for i, j in form.links:
        require(i < j, f"block ({i}, {j}) is below the diagonal and is not zero")


def _check_by_bands(form: Form, basis: Sparse, width: int) -> None:
    """A band of G's columns is zero from some row on, and the columns of C from there on add nothing."""

    @lru_cache(BANDS)
    def first_columns(count: int) -> fmpq_mat:
        return dense({at: x for at, x in basis.items() if at[1] < count}, width, count)

    budget.spend(2 * len(form.matrices) * width**2 * (form.size + 20))
    tall = _bands(form.basis, form.size, width)
    for k, (matrix, image) in enumerate(zip(form.matrices, form.forms)):
        left = dense(over_rationals(matrix, form.base), width, width)
        for columns, band in zip(tall, _bands(image, form.size, 1)):
            require(left * columns == first_columns(band.nrows()) * band, f"form {k} is not T⁻¹BT")


def _bands(matrix: Sparse, size: int, least: int) -> list[fmpq_mat]:
    """Consecutive columns, each band with so many rows, or with more if its entries need them."""
    step = max(MIN_BAND, -(-size // BANDS))
    heights = dict.fromkeys(range(0, size, step), least)
    for slot, column in matrix:
        if slot >= heights[start := column - column % step]:
            heights[start] = slot + 1
    bands = [fmpq_mat(height, min(step, size - start)) for start, height in heights.items()]
    for (slot, column), x in matrix.items():
        bands[column // step][slot, column % step] = x
    return bands


def _check_numbers(form: Form) -> None:
    require(all(x.q == 1 for x in form.base), "the field's polynomial must have integer coefficients")
    require(is_irreducible(fmpq_poly([*form.base, 1])), "the field's polynomial is reducible")
    require(form.starts[-1] == form.size, "the orbits do not add up to the size of the matrices")
    used = sorted((block.orbit, root) for block in form.blocks for root in block.roots)
    every = [(o, root) for o, orbit in enumerate(form.orbits) for root in range(len(orbit.roots))]
    require(used == every, "the blocks must use each root of each orbit once")
    for o in {roots: o for o, roots in enumerate(form.roots)}.values():  # One orbit for each extension.
        require(form.orbits[o].ring.is_field(), f"the polynomial of orbit {o} is reducible")
        require(form.field == "complex" or form.balls(o)[0].imag.is_zero(), "the entries are not real")
        form.balls(o)  # This refuses boxes that do not isolate the roots.
    require(form.field != "rational" or form.is_rational(*range(len(form.orbits))), "T is not rational")
    for i, block in enumerate(form.blocks):
        require(len(block.roots) == 1 or form.field == "real", f"block {i} joins two roots")
        if form.field == "real" and len(form.orbits[block.orbit].roots) > 1:
            roots = form.balls(block.orbit)[1]
            conjugate = roots[block.roots[0]].conjugate(exact=True)
            mirror = [m for m, root in enumerate(roots) if root.overlaps(conjugate)]
            require(mirror == [block.roots[-1]], f"block {i} is not real")


def is_invertible(matrix: Sparse, size: int, p: int) -> bool:
    """Whether the matrix has full rank modulo p, which proves it invertible."""
    if any(x.q % p == 0 for x in matrix.values()):
        return False
    if len(matrix) * 50 > size**2:
        return bool(modulo(dense(matrix, size, size), p).rank() == size)
    # Gaussian elimination: short columns first, each pivoting on its least used row, to limit fill.
    uses, echelon = Counter(i for i, _ in matrix), Echelon()
    for entries in sorted(by_column(matrix).values(), key=len):
        if column := echelon.reduce({i: residue for i, x in entries.items() if (residue := nmod(x, p))})[0]:
            echelon.append(column, min(column, key=uses.__getitem__))
    return len(echelon.rows) == size
