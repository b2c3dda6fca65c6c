"""Jordan chains of one matrix over the field of its symbols, for each irreducible factor at once."""

from collections.abc import Iterator
from itertools import accumulate

from exact_sbut.algebra.function_polynomials import Polynomial, applied, eigenfactors, plainest
from exact_sbut.algebra.function_spans import Columns, Vector, product, scaled, units
from exact_sbut.algebra.functions import Function
from exact_sbut.algebra.graphs import weak_components
from exact_sbut.checker.generic.systems import companion, difference, independent
from exact_sbut.engine.generic.setting import MAX_TRIED, Orbit, Setting, eigenvector, weight


def jordan(setting: Setting, matrix: Columns) -> tuple[list[Orbit], Columns]:
    """The levels of every chain, and the matrix in their basis."""
    setting.work.stage("finding the Jordan chains")
    orbits, form = list[Orbit](), list[Vector]()
    for group in weak_components(dict(enumerate(matrix))):
        part = [{u: matrix[j][i] for u, i in enumerate(group) if i in matrix[j]} for j in group]
        found, columns = _connected(setting, part)
        start, back = len(form), [{i: setting.field.one} for i in group]
        orbits += (Orbit(product(back, vectors), f) for vectors, f in found)
        form += ({start + i: x for i, x in column.items()} for column in columns)
    return orbits, form


def _connected(setting: Setting, matrix: Columns) -> tuple[list[Orbit], Columns]:
    field, orbits, form = setting.field, list[Orbit](), list[Vector]()
    factors = eigenfactors(field, matrix, setting.work.tick)
    for g, multiplicity in factors:
        factor = _Factor(setting, matrix, g)
        others = [h for h, power in factors if h is not g for _ in range(power)]
        for chain in factor.chains(multiplicity, others):
            for level, columns in enumerate(chain):
                start = len(form)
                for j, column in enumerate(factor.eigenvalue):
                    above = {start + j - factor.degree: field.one} if level else {}
                    form.append(above | {start + i: x for i, x in column.items()})
                orbits.append(Orbit(columns, factor.f))
    return orbits, form


def _affine(matrix: Columns, shift: Function, scale: Function) -> Columns:
    return applied([shift, scale], matrix, units(shift.field, len(matrix)))


class _Factor:
    """The eigenvalues shift + scale·θ, for the roots θ of f. A vector is held by the powers of θ."""

    def __init__(self, setting: Setting, matrix: Columns, g: Polynomial) -> None:
        self.setting, self.matrix, self.g, self.degree = setting, matrix, g, len(g) - 1
        self.f, shift, scale = plainest(setting.field, g)
        self.eigenvalue = _affine(companion(self.f, 1), shift, scale)
        self.theta = _affine(matrix, -shift / scale, scale**-1) if scale else matrix

    def chains(self, multiplicity: int, others: list[Polynomial]) -> Iterator[list[Columns]]:
        kernels = (
            [[], self._image(others)] if multiplicity == 1 < self.degree else self._kernels(multiplicity)
        )
        tops: Columns = []
        for length in range(len(kernels) - 1, 0, -1):
            tops = applied(self.g, self.matrix, tops)
            known = [*kernels[length - 1], *(x for top in tops for x in self._orbit(top))]
            options = ((self._chain(top, length), top) for top in kernels[length] if self._is_new(known, top))
            for chain, top in sorted(options, key=lambda option: sum(map(weight, option[0]))):
                if self._is_new(known, top):
                    known += self._orbit(top)
                    tops.append(top)
                    yield chain

    def _image(self, others: list[Polynomial]) -> Columns:
        """The null space of a simple factor. It gives the columns of the adjugate, which are short."""
        vectors = units(self.setting.field, len(self.matrix))
        for h in others:
            self.setting.work.tick()
            vectors = applied(h, self.matrix, vectors)
        more = self._kernels(1)[1] if others and weight(vectors) <= MAX_TRIED else []
        return more + [self.setting.tidy([x])[0] for x in vectors if x]

    def _kernels(self, multiplicity: int) -> list[Columns]:
        """The null spaces of the powers of g(M), up to the whole primary component."""
        power = units(self.setting.field, len(self.matrix))
        kernels: list[Columns] = [[]]
        while len(kernels[-1]) < multiplicity * self.degree and len(kernels) <= multiplicity:
            power = applied(self.g, self.matrix, power)
            kernels.append([self.setting.tidy([x])[0] for x in self.setting.kernel(power)])
        return kernels

    def _orbit(self, vector: Vector) -> Columns:
        return list(
            accumulate(range(self.degree - 1), lambda x, _: product(self.matrix, [x])[0], initial=vector)
        )

    def _is_new(self, known: Columns, vector: Vector) -> bool:
        return len(known) in independent(self.setting.residues([*known, vector]))

    def _chain(self, vector: Vector, length: int) -> list[Columns]:
        """The chain under (f(Θ)/(Θ - θ))^length times the vector, from its eigenvector up."""
        self.setting.work.tick()
        top = eigenvector(self.f, self.theta, vector)
        for _ in range(length - 1):
            top = self._projected(top)
        chain = [top]
        for _ in range(length - 1):
            chain.insert(0, difference(product(self.matrix, chain[0]), product(chain[0], self.eigenvalue)))
        columns = self.setting.tidy([x for level in chain for x in level])
        return [columns[at : at + self.degree] for at in range(0, len(columns), self.degree)]

    def _projected(self, vector: Columns) -> Columns:
        """f(Θ)/(Θ - θ) times a vector, by Horner's rule in Θ."""
        root, multiple, total = companion(self.f, 1), vector, vector
        for x in reversed(self.f[1:-1]):
            multiple = difference(product(multiple, root), scaled(-x, vector))
            total = difference(product(self.theta, total), scaled(-self.setting.field.one, multiple))
        return total
