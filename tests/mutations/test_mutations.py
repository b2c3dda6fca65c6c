import pytest

from tests.mutations.run import CHECKER, ENGINE, ROOT, SUBJECT


@pytest.mark.parametrize("name", ENGINE | CHECKER | SUBJECT)
def test_each_mutation_still_applies_in_one_place(name):
    path, old, _ = (ENGINE | CHECKER | SUBJECT)[name]
    assert (ROOT / "exact_sbut" / path).read_text(encoding="utf-8").count(old) == 1
