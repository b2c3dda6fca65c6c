import pytest
from flint import fmpq_mpoly_ctx, fmpq_poly

from exact_sbut.algebra.ideals import Budget, Ideal, Line
from exact_sbut.algebra.points import smallest_point

RING = fmpq_mpoly_ctx.get(("x", 3), "lex")
x, y, z = RING.gens()


def point_of(equations, field):
    ideal = Ideal().plus(list(map(Line, equations)), Budget(10**6))
    point = smallest_point(ideal, RING, field, Budget(10**5))
    for equation in equations if point else []:
        a, b, c = point.values
        value = sum((k * a**i * b**j * c**m for (i, j, m), k in equation.terms()), fmpq_poly())
        assert (value % point.modulus).is_zero()
    return point


@pytest.mark.parametrize(
    "equations",
    [
        [x - y * z, 2 * y**2 + 2 * y * z + 2 * z - 1],
        [y**2 + z**2 - 1009 * 1013],  # A conic with no small point.
        [(y - 17) ** 2 + (23 * z - 5) ** 2],  # Conjugate lines, which meet once.
        [(y**2 - 2) * (31 * z - 19)],
        [x * y * z - 1],
    ],
)
def test_rational_points_of_any_height_are_found(equations):
    assert point_of(equations, "complex").degree == 1


def test_a_family_is_sampled_at_a_small_point():
    point = point_of([x - 1000 * (z - 3), y - 777 * (z - 3) ** 2], "rational")
    assert [value[0] for value in point.values] == [0, 0, 3]


@pytest.mark.parametrize(
    ("equations", "degrees"),
    [
        ([x - z**2, y - 1, z**3 - 2], [None, 3, 3]),
        ([y - z, z**2 + 3], [None, None, 2]),
        ([y**2 + z**2 - 3], [None, 2, 2]),
    ],
)
def test_algebraic_points_keep_to_the_field(equations, degrees):
    points = [point_of(equations, field) for field in ("rational", "real", "complex")]
    assert [point and point.degree for point in points] == degrees
