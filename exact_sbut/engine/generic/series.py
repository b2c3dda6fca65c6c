"""Simple blocks of several matrices over the field of their symbols, by the MeatAxe and endomorphisms."""

from collections.abc import Iterator, Sequence

from exact_sbut.algebra.function_polynomials import Polynomial, applied, eigenfactors, plainest
from exact_sbut.algebra.function_spans import (
    Columns,
    Vector,
    annihilator,
    echelon,
    product,
    scaled,
    similar,
    solved,
    transposed,
    units,
)
from exact_sbut.algebra.graphs import strong_components
from exact_sbut.checker.generic.claims import MAX_SIMPLE
from exact_sbut.checker.generic.systems import (
    cell,
    dense,
    difference,
    flat,
    independent,
    spanning_words,
    summed,
)
from exact_sbut.engine.generic.setting import Orbit, Setting, eigenvector, weight

MAX_DRAWS = 6


def series(setting: Setting, matrices: list[Columns]) -> list[Orbit]:
    """Orbits in triangular order. One that could not be split is returned whole, and is then not proved."""
    setting.work.tick()
    field, size = setting.field, len(matrices[0])
    groups = strong_components({j: {i for x in matrices for i in x[j]} for j in range(size)})
    if len(groups) > 1:
        parts = [[{j: field.one} for j in sorted(group)] for group in groups]
    elif isinstance(found := _split(setting, matrices), Orbit):
        return [found]
    else:
        rows = echelon(found)
        inside = [setting.tidy([row])[0] for row in rows.values()]
        parts = [inside, [{j: field.one} for j in range(size) if j not in rows]]
    forms, start, orbits = similar(field, matrices, [x for part in parts for x in part]), 0, []
    for part in parts:
        place, start = range(start, start + len(part)), start + len(part)
        for columns, f in series(setting, [cell(form, place, place) for form in forms]):
            orbits.append(Orbit(product(part, columns), f))
    return orbits


def _split(setting: Setting, matrices: list[Columns]) -> Columns | Orbit:
    """A basis of a proper invariant subspace, or the whole space as one orbit."""
    size, p = len(matrices[0]), setting.point[0].modulus()
    whole = Orbit(units(setting.field, size), setting.linear)
    if size == 1 or size > MAX_SIMPLE:
        return whole
    residues = [dense(setting.residues(x), p) for x in matrices]
    if (dimension := len(spanning_words(residues))) == size**2:
        return whole
    if (found := _by_null_vectors(setting, matrices)) is not None:
        return found
    # Every endomorphism with a reducible polynomial has a kernel. Any other generates a field.
    central = [x for x, y in zip(matrices, residues) if all(y * z == z * y for z in residues)]
    best, theta = setting.linear, whole.columns
    for element in _endomorphisms(setting, matrices, central):
        g = eigenfactors(setting.field, element, setting.work.tick)[0][0]
        if any(image := applied(g, element, whole.columns)):
            return setting.kernel(image)
        if len(g) > len(best):
            best, shift, scale = plainest(setting.field, g)
            theta = applied([-shift / scale, scale**-1], element, whole.columns)
        if dimension * (len(best) - 1) == size**2:
            break
    return _orbit(setting, theta, best) if len(best) > 2 else whole


def _endomorphisms(setting: Setting, matrices: list[Columns], central: list[Columns]) -> Iterator[Columns]:
    """Those of the matrices that commute with all are short, and need no solving."""
    yield from sorted(central, key=weight)
    if commuting := sorted(homomorphisms(setting, matrices, matrices), key=weight):
        yield from _elements(setting, commuting)


def _orbit(setting: Setting, theta: Columns, f: Polynomial) -> Orbit:
    columns: Columns = []
    options = (setting.tidy(eigenvector(f, theta, x)) for x in units(setting.field, len(theta)))
    for option in sorted(options, key=weight):
        if len(independent(setting.residues(columns + option))) > len(columns):
            columns += option
    return Orbit(columns, f)


def _elements(setting: Setting, matrices: Sequence[Columns]) -> Iterator[Columns]:
    """The matrices, and then ever longer words in them with small coefficients."""
    yield from matrices
    random, current = setting.work.random, matrices[0]
    for draw in range(MAX_DRAWS):
        current = product(random.choice(matrices), current) if draw % 2 else current
        for x in matrices:
            multiple = scaled(setting.field.rational(random.randint(-2 - draw, 2 + draw)), x)
            current = list(map(summed, zip(current, multiple)))
        yield current


def _by_null_vectors(setting: Setting, matrices: list[Columns]) -> Columns | None:
    """None once Norton's test shows that there is no invariant subspace, or after the last word."""
    field, size, duals = setting.field, len(matrices[0]), list(map(transposed, matrices))
    one = units(field, size)
    if len(found := _spun(setting, matrices, one[0])) < size:
        return _replayed(matrices, one[0], found)
    for word in _elements(setting, sorted(matrices, key=weight)):
        for g, _ in sorted(eigenfactors(field, word, setting.work.tick), key=lambda x: (x[1], len(x[0]))):
            if len(g) > size:
                return None
            singular = applied(g, word, one)
            for acting, null in (matrices, singular), (duals, transposed(singular)):
                for vector in (vectors := setting.kernel(null)):
                    if len(found := _spun(setting, acting, vector)) < size:
                        span = _replayed(acting, setting.tidy([vector])[0], found)
                        return span if acting is matrices else annihilator(field, span, size)
            if len(vectors) == len(g) - 1:
                return None
    return None


def _spun(setting: Setting, matrices: list[Columns], vector: Vector) -> list[tuple[int, int]]:
    """How to spin a vector, found at the point: each later vector is matrix k times an earlier one."""
    residues, basis, steps = list(map(setting.residues, matrices)), setting.residues([vector]), [(-1, -1)]
    for at, current in enumerate(basis):
        images = [product(x, [current])[0] for x in residues]
        new = [k - len(basis) for k in independent(basis + images) if k >= len(basis)]
        basis += [images[k] for k in new]
        steps += [(k, at) for k in new]
    return steps


def _replayed(matrices: list[Columns], vector: Vector, steps: list[tuple[int, int]]) -> Columns:
    basis = [vector]
    for k, at in steps[1:]:
        basis += product(matrices[k], [basis[at]])
    return basis


def homomorphisms(setting: Setting, source: list[Columns], target: list[Columns]) -> list[Columns]:
    """A basis of the X with X·source = target·X, where the first unit vector spins to the whole source."""
    field, one = setting.field, units(setting.field, len(target[0]))
    if len(steps := _spun(setting, source, one[0])) < len(source[0]):
        return []
    # X is fixed by the image of that vector, so there are only as many unknowns as the target has rows.
    basis = _replayed(source, one[0], steps)
    forms, images = similar(field, source, basis), [_replayed(target, x, steps) for x in one]
    defects = ([difference(product(x, f), product(t, x)) for f, t in zip(forms, target)] for x in images)
    inverse = solved(field, basis, units(field, len(basis)))
    found = []
    for vector in setting.kernel([flat(x, len(one)) for x in defects]):
        found.append(setting.tidy(product(_replayed(target, vector, steps), inverse)))
    return found
