"""The form is what it says: T is invertible, B·T = T·F for every matrix, and F is block upper triangular."""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush

from flint import fmpq, fmpq_poly, nmod

from exact_sbut.checker.form import Form, Sparse, dense
from exact_sbut.checker.roots import is_irreducible
from exact_sbut.checker.rules import modulo, require


def check_form(form: Form, p: int) -> None:
    """The prime p is one modulo which C is invertible."""
    _check_numbers(form)
    width = form.size * len(form.base)
    basis = form.over_rationals(form.basis)
    require(is_invertible(basis, width, p), "T is not shown to be invertible")
    # BC = CG, by dense products or by sparse ones. The choice changes only the time taken.
    if len(basis) * 50 > width**2 and len(form.matrices) * width**2 < 50 * sum(map(len, form.matrices)):
        tall, square = dense(form.basis, width, form.size), dense(basis, width, width)
        for k, (matrix, image) in enumerate(zip(form.matrices, form.forms)):
            left = dense(form.over_rationals(matrix), width, width) * tall
            require(left == square * dense(image, width, form.size), f"form {k} is not T⁻¹BT")
    else:
        rows, columns = _lines(form.basis, 0), _lines(basis, 1)
        for k, (matrix, image) in enumerate(zip(form.matrices, form.forms)):
            difference: Sparse = defaultdict(fmpq)
            for (i, m), x in form.over_rationals(matrix).items():
                for j, y in rows[m].items():
                    difference[i, j] += x * y
            for (m, j), y in image.items():
                for i, x in columns[m].items():
                    difference[i, j] -= x * y
            require(not any(difference.values()), f"form {k} is not T⁻¹BT")
    for i, j in form.links:
        require(i < j, f"block ({i}, {j}) is below the diagonal and is not zero")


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


def _lines(matrix: Sparse, axis: int) -> dict[int, dict[int, fmpq]]:
    lines: dict[int, dict[int, fmpq]] = defaultdict(dict)
    for position, value in matrix.items():
        lines[position[axis]][position[1 - axis]] = value
    return lines


def is_invertible(matrix: Sparse, size: int, p: int) -> bool:
    """Whether the matrix has full rank modulo p, which proves it invertible."""
    if any(x.q % p == 0 for x in matrix.values()):
        return False
    if len(matrix) * 50 > size**2:
        return bool(modulo(dense(matrix, size, size), p).rank() == size)
    # Gaussian elimination: short columns first, each pivoting on its least used row, to limit fill.
    uses = Counter(i for i, _ in matrix)
    step_of: dict[int, int] = {}  # For each pivot row, its position in ``reduced``.
    reduced: list[tuple[int, dict[int, nmod]]] = []
    for entries in sorted(_lines(matrix, 1).values(), key=len):
        column = {i: nmod(x, p) for i, x in entries.items()}
        pending = [step_of[i] for i in column if i in step_of]
        heapify(pending)
        while pending:
            pivot, other = reduced[heappop(pending)]
            if factor := column[pivot] / other[pivot]:
                for i, x in other.items():
                    if i not in column and i in step_of:
                        heappush(pending, step_of[i])
                    column[i] = column.get(i, 0) - factor * x
        column = {i: x for i, x in column.items() if x}
        if not column:
            return False
        pivot = min(column, key=uses.__getitem__)
        step_of[pivot] = len(reduced)
        reduced.append((pivot, column))
    return len(reduced) == size
