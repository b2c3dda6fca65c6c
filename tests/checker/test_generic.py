"""Certificates of forms whose basis depends on the symbols, and forgeries of them."""

import pytest
import sympy

import exact_sbut as sbut
from exact_sbut.checker.certificate import checksum

ROOT = [[[0, "a"], [1, 0]]]
PAIR = [[["a", 0], [0, "b"]], [[0, 1], [0, 0]]]
ONE = [["1", 0, 0]]  # In the generators 0 and a.


def certificate(matrices):
    return sbut.decompose(matrices, generic=True).certificate()


def refused(data, reason):
    with pytest.raises(sbut.CertificateError, match=reason):
        sbut.check_certificate({**data, "sha256": checksum(data)})


def as_given(matrices, orbits, links=(), **claims):
    """A certificate that says T = 1 is best, for matrices whose entries are integers or a."""
    data, size = certificate(matrices), len(matrices[0])

    def stored(matrix):
        cells = ((i, j, matrix[i][j]) for j in range(size) for i in range(size) if matrix[i][j])
        entries = [[i, j, [["1", 0, 1]] if x == "a" else [[str(x), 0, 0]]] for i, j, x in cells]
        return {"entries": entries, "denominator": ONE}

    sizes = [x for x, f in orbits for _ in f[1:]]
    claims = data["claims"] | {"block_classes": list(range(len(sizes)))} | claims
    changes = {
        "basis": stored(sympy.eye(size).tolist()),
        "forms": list(map(stored, matrices)),
        "orbits": orbits,
    }
    return data | changes | {"block_sizes": sizes, "links": list(map(list, links)), "claims": claims}


def lines(*sizes):
    return [[size, [[], ONE]] for size in sizes]


def least(count, reached):
    claims = {"minimal_dependencies": True, "minimal_links": True}
    return claims | {"dependencies_lower_bound": count, "class_dependencies": reached}


def test_a_certificate_and_a_saved_result_are_confirmed():
    result = sbut.decompose(PAIR, generic=True)
    for data in result.certificate(), result.to_dict():
        claims = sbut.check_certificate(data, PAIR, basis=result.T)
        assert (claims.generic, claims.links, claims.minimal_links) == (True, {(0, 1)}, True)
    assert not sbut.check_certificate(sbut.decompose(PAIR).certificate()).generic


def test_the_forgeries_below_differ_from_the_truth_only_where_they_say():
    data = as_given([[["a", 0], [0, 0]], [[0, 1], [0, 0]]], lines(1, 1), [(0, 1)], **least(1, [[0, 1]]))
    assert sbut.check_certificate({**data, "sha256": checksum(data)}).minimal_links


def test_a_block_that_splits_is_not_finest():
    refused(as_given(ROOT, lines(2)), '"claims" is not')
    refused(
        as_given(
            [[[0, "a"], [1, 0]], [["a", 0], [0, "a"]]], lines(2), block_classes=None, class_dependencies=None
        ),
        '"claims" is not',
    )


def test_a_needless_link_is_not_least():
    refused(as_given([[["a", 1], [0, 0]]], lines(1, 1), [(0, 1)], **least(1, [[0, 1]])), '"claims" is not')


def test_twins_that_are_not_on_a_chain_are_not_least():
    matrix = [["a", 1, 1], [0, "a", 0], [0, 0, "a"]]
    data = as_given([matrix], lines(1, 1, 1), [(0, 1), (0, 2)], block_classes=[0] * 3, **least(2, []))
    refused(data, '"claims" is not')


def test_isomorphic_blocks_are_not_two_classes():
    first = [["a", 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 1, "a"]]
    second = [[0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 0]]
    refused(as_given([first, second], lines(2, 2)), '"claims" is not')


def test_a_wrong_form_is_refused():
    refused(as_given(ROOT, lines(1, 1)), "not block upper triangular")
    refused(as_given(ROOT, [[1, [[["-2", 0, 1]], [], ONE]]]), "mix the roots")
    refused(as_given([[["a", 1], [0, "a"]]], [[1, [[], [], ONE]]]), "not distinct")
    refused(as_given(ROOT, lines(1)), "do not fill")
    data = certificate(ROOT)
    refused(data | {"matrices": [[[0, 1, "2*a"], [1, 0, "1"]]]}, "not that of its matrix")
    refused(data | {"basis": data["basis"] | {"entries": [[0, 0, ONE], [0, 1, ONE]]}}, "singular")
    refused(data | {"basis": data["basis"] | {"denominator": []}}, "denominator")


def test_an_entry_that_is_stored_must_not_be_zero():
    """It would count as a link."""
    data = certificate([[["a", 0], [0, 1]]])
    (form,) = data["forms"]
    refused(data | {"forms": [form | {"entries": [*form["entries"], [0, 1, []]]}]}, "an entry is zero")


def test_a_block_is_proved_simple_by_as_many_words_as_it_has_entries():
    matrices = [[["a", 0], [0, 1]], [[0, 1], [1, 0]]]
    claims = sbut.check_certificate(certificate(matrices), matrices)
    assert (claims.block_sizes, claims.finest) == ((2,), True)


def test_the_point_must_keep_the_relations():
    data = certificate([[["sqrt(a)", 1], [0, "I"]]])
    refused(data | {"point": ["1", "1", "1"]}, "does not keep the relations")
    refused(data | {"relations": data["relations"][:1]}, "relations are not those")
    refused(data | {"generators": data["generators"][::-1]}, '"generators" is not')


def test_it_is_tied_to_the_matrices_and_their_assumptions():
    with pytest.raises(sbut.CertificateError, match="other matrices"):
        sbut.check_certificate(certificate(ROOT), [[[0, "2*a"], [1, 0]]])
    with pytest.raises(sbut.CertificateError, match="another basis"):
        sbut.check_certificate(certificate(ROOT), basis=[[1, "a"], [0, 1]])
    z, real = sympy.Symbol("z"), sympy.Symbol("z", real=True)
    matrix = sympy.Matrix([[z, 1], [0, z.conjugate()]])
    assert sbut.check_certificate(certificate([matrix.diagonal()[0] * sympy.eye(2)]), [real * sympy.eye(2)])
    with pytest.raises(sbut.CertificateError, match="assumptions"):
        sbut.check_certificate(certificate([matrix]), [matrix.subs(z, real)])


@pytest.mark.parametrize("key", ["conditions", "T", "finest", "links_lower_bound"])
def test_what_a_saved_result_shows_must_follow_from_its_certificate(key):
    with pytest.raises(sbut.CertificateError, match=f'"{key}" does not agree'):
        sbut.check_certificate(sbut.decompose(ROOT, generic=True).to_dict() | {key: []})


def test_a_damaged_certificate_is_refused_cleanly():
    data = certificate(ROOT)
    for key in data.keys() - {"sha256"}:
        refused({other: x for other, x in data.items() if other != key}, None)
        for value in (None, [], [[]], 7, "x", {}):
            if value != data[key]:
                refused(data | {key: value}, None)
