from flint import fmpz_mat

from exact_sbut.checker.subspaces import Subspaces


def test_two_planes_meet_in_their_common_line():
    spaces = Subspaces()
    first, second = (spaces.span(fmpz_mat([[1, 1, 1], row])) for row in ([1, 0, 0], [2, 3, 2]))
    line = spaces.span(fmpz_mat([[-2, -2, -2]]))
    assert spaces.meet(first, second) == spaces.meet(first, line) == line != 0
    assert spaces.dimension[spaces.plus(first, second)] == 3
    assert spaces.meet(second, spaces.span(fmpz_mat([[1, 0, 0]]))) == 0
